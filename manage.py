#!/usr/bin/env python
from swim.cli import main

if __name__ == "__main__":
    main()
