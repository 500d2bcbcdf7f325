// Heaviest forests under priced weights, and what it costs to force another edge into one.
#pragma once

#include <algorithm>
#include <limits>

#include "problem.hpp"

// The priced weight of a required edge: it comes before all others.
constexpr int64_t kRequired = std::numeric_limits<int64_t>::max();

struct PricedEdge {
    int32_t u, v;
    int32_t id;
    int64_t worth;
};
using PricedEdges = std::vector<PricedEdge>;

// Borůvka's algorithm, which needs no sorting. It keeps its memory between calls.
class Spanner {
public:
    // The ids of a heaviest forest. Uses up `edges`, whose worths must be positive.
    const Ints& span(int n, Span<PricedEdge> edges);

private:
    struct Pick {
        int64_t worth;
        int32_t at;
    };
    std::vector<Pick> pick_;
    Ints parent_, label_, forest_;
};

// The worth of the lightest edge between two vertices of a forest, or 0 between two trees.
// The vertices are laid out as Kruskal's algorithm joins them, which makes that a range query.
class Bottlenecks {
public:
    Bottlenecks(int n, PricedEdges forest);

    int64_t operator()(int u, int v) const {
        auto [first, last] = std::minmax(place_[u], place_[v]);
        int level = 31 - __builtin_clz(unsigned(last - first));
        return worth_[std::max(latest_[level][first], latest_[level][last - (1 << level)])];
    }

private:
    Longs worth_;  // falling, and then 0
    Ints place_;
    std::vector<Ints> latest_;  // the last join within each range of 2^level gaps
};
