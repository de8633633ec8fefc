"""Usage: balls.py ARCS DEPTH PROCESSES

For each line of standard input, counts every node's ball with igraph, and prints
the seconds and the pairs within DEPTH. igraph uses one thread, so the nodes are
shared among forked processes.
"""

import multiprocessing
import sys
import time

import igraph

CHUNK = 256

graph = igraph.Graph.Read_Edgelist(sys.argv[1], directed=True)
depth, processes = int(sys.argv[2]), int(sys.argv[3])


def pairs(share):
    nodes = [v for v in range(graph.vcount()) if v // CHUNK % processes == share]
    return sum(graph.neighborhood_size(nodes, order=depth, mode="out"))


with multiprocessing.get_context("fork").Pool(processes) as pool:
    for _ in sys.stdin:
        start = time.perf_counter()
        total = sum(pool.map(pairs, range(processes)))
        print(time.perf_counter() - start, total, flush=True)
