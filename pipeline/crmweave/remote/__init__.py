"""A graph in a store that someone else runs, reached by the SPARQL 1.1 protocols.

`recognition` tells an endpoint from a web site. `store` asks it: `confinement` keeps a query to one graph, `paging`
gets all its rows, and `connection` makes the requests. `upload` replaces a graph, at the addresses that `services`
finds. What only Virtuoso needs is in `virtuoso`.
"""
