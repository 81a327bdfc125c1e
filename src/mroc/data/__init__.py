"""Samples, their one constructor, and the reader of users' files."""
