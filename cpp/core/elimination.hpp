#pragma once

#include "graph.hpp"

// Eliminates a vertex of least degree, making its neighbours a clique, for as long as that degree
// is at most `widest`. Returns the vertices in the order in which they went.
Ints min_degree_order(Edges graph, int widest);
