"""Small utilities that know nothing of tracks."""
