"""What keeps one caller, one query or one record from hurting the rest."""
