"""Questions asked of a graph. Nothing here knows the source that the graph came from."""
