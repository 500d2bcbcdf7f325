#pragma once

#include "graph.hpp"
#include "path_forest.hpp"
#include "stop.hpp"

// A linear forest that two kinds of move improve; neither ever loses an edge.
// Both return once the forest has `target` edges or `effort` (about 0.1 microseconds a unit) is spent.
class Search {
public:
    Search(Edges graph, uint64_t seed);

    // Starts again from a 2-matching, each of its cycles opened.
    void load(const bool* chosen);
    void walk(int64_t effort, int target, Stop stop);
    void aim(int64_t effort, int reach, int target, Stop stop);
    // For each pair (v, w), where w has degree at most 2 in the graph: takes the edge vw,
    // and gives up at most one other edge, at v.
    void force(Span<const int32_t> pairs);

    int size() const { return size_; }
    Bytes chosen() const;

private:
    struct Step {
        int32_t end;     // the vertex that becomes an end
        int32_t pivot;   // its former neighbour, now joined to the previous end
        int32_t parent;  // the previous step
    };

    bool link(int u, int v);
    void cut(int u, int v);
    int random_end();
    int step_from(int u);
    int search_from(int root, int reach);
    int flip(int last, int goal, bool accept_tie);

    Ints ends_of_edges_;
    Edges graph_;
    Adjacency arcs_;
    PathForest paths_;
    Random random_;
    int size_ = 0;
    int64_t spent_ = 0;

    Ints ends_;  // every vertex of degree below 2, and some that no longer are
    Bytes listed_;
    Ints surplus_;  // ends from which an augmenting path may start
    size_t turn_ = 0;

    std::vector<Step> steps_;
    std::vector<uint32_t> seen_;
    uint32_t clock_ = 0;
    std::vector<std::pair<int, int>> removed_, added_;
};
