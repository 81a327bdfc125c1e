"""YAML in, checked keys and studies out."""
