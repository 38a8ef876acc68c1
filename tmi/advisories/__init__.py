"""Advisories: the text that announces a program or a reroute."""
