"""What the tracker carries from one fix to the next."""

import msgspec


class Memory(msgspec.Struct, omit_defaults=True, gc=False):
    """Stored as JSON beside the position. Every attribute is immutable and has a default."""
