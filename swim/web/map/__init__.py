"""The live map at /, and the read-only routes that give it data without a key."""
