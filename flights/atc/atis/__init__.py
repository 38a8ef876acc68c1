"""Read the runways in use from the text of an ATIS. No Django here."""
