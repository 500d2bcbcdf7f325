// The moves of engines/search.py.
#include "search.hpp"

#include <algorithm>

Search::Search(Edges graph, uint64_t seed)
    : ends_of_edges_(graph.ends, graph.ends + 2 * graph.m),
      graph_{graph.n, graph.m, ends_of_edges_.data()}, arcs_(graph), paths_(0), random_{seed},
      seen_(graph.n) {}

void Search::load(const bool* chosen) {
    paths_ = PathForest(graph_.n);
    size_ = 0;
    surplus_.clear(), ends_.clear(), listed_.assign(graph_.n, 0);
    for (int e = 0; e < graph_.m; ++e)
        if (chosen[e] && !link(graph_.u(e), graph_.v(e))) surplus_.push_back(graph_.u(e));
    for (int v = 0; v < graph_.n; ++v)
        if (paths_.degree(v) < 2) listed_[v] = 1, ends_.push_back(v);
}

Bytes Search::chosen() const {
    Bytes chosen(graph_.m);
    for (int e = 0; e < graph_.m; ++e) chosen[e] = paths_.linked(graph_.u(e), graph_.v(e));
    return chosen;
}

bool Search::link(int u, int v) {
    bool joined = paths_.degree(u) < 2 && paths_.degree(v) < 2 && paths_.link(u, v);
    size_ += joined, ++spent_;
    return joined;
}

void Search::cut(int u, int v) {
    paths_.cut(u, v);
    --size_, ++spent_;
    for (int end : {u, v})
        if (!listed_[end]) listed_[end] = 1, ends_.push_back(end);
}

void Search::force(Span<const int32_t> pairs) {
    for (int i = 0; i < pairs.size(); i += 2) {
        int v = pairs[i], w = pairs[i + 1];
        if (paths_.linked(v, w) || link(v, w)) continue;
        int on_cycle = paths_.towards(v, w);
        cut(v, on_cycle >= 0 ? on_cycle : paths_.next(v)[0]), link(v, w);
    }
}

int Search::random_end() {
    for (;;) {
        int i = random_.below(ends_.size()), v = ends_[i];
        if (paths_.degree(v) < 2) return v;
        listed_[v] = 0, ends_[i] = ends_.back(), ends_.pop_back();
    }
}

// Joins the end u to another end and returns -1, or else moves it and returns the new end.
int Search::step_from(int u) {
    auto arcs = arcs_[u];
    ++spent_;
    if (arcs.size() <= paths_.degree(u)) return u;
    int first = random_.below(arcs.size()), v = -1;
    for (int i = 0; i < std::min(arcs.size(), 8); ++i) {
        int w = arcs[(first + i) % arcs.size()].to;
        if (paths_.linked(u, w)) continue;
        if (paths_.degree(w) < 2 && link(u, w)) return -1;
    }
    do v = arcs[random_.below(arcs.size())].to;
    while (paths_.linked(u, v));
    int w = paths_.towards(v, u);
    if (w < 0) {
        if (link(u, v)) return -1;
        int side = random_.below(2);
        w = paths_.next(v)[side];
        if (arcs_[w].size() == 1) w = paths_.next(v)[!side];  // a leaf would be stuck
    }
    cut(v, w), link(u, v);
    return w;
}

void Search::walk(int64_t effort, int target, Stop stop) {
    constexpr int kStepsAnEnd = 24;
    for (effort += spent_; spent_ < effort && size_ < target && !stop();) {
        int u = random_end();
        for (int step = 0; step < kStepsAnEnd && u >= 0; ++step) {
            int next = step_from(u);
            if (next == u) break;
            u = next;
        }
    }
}

// Flips the alternating path from the root through steps_[last] to the end `goal`, leaving out
// the edges that would close cycles. Returns -1 on a gain, an end that is left over on a tie
// if ties are accepted, and otherwise undoes it all and returns -2.
int Search::flip(int last, int goal, bool accept_tie) {
    int before = size_, left_over = -2;
    removed_.clear(), added_.clear();
    for (int i = last; i > 0; i = steps_[i].parent) {
        auto [end, pivot, parent] = steps_[i];
        if (paths_.linked(end, pivot)) cut(end, pivot), removed_.emplace_back(end, pivot);
    }
    for (int i = last, to = goal; i >= 0 && (left_over < 0 || accept_tie); i = steps_[i].parent) {
        if (link(steps_[i].end, to)) added_.emplace_back(steps_[i].end, to);
        else left_over = paths_.degree(to) < 2 ? to : steps_[i].end;
        to = steps_[i].pivot;
    }
    if (size_ > before) return -1;
    if (size_ == before && accept_tie) return left_over;
    for (auto [u, v] : added_) cut(u, v);
    for (auto [u, v] : removed_) link(u, v);
    return -2;
}

// Breadth-first search for augmenting paths over at most `reach` vertices. Returns the end to
// try next time, or -1 if there is no need.
int Search::search_from(int root, int reach) {
    constexpr int kMostTries = 12;
    ++clock_;
    steps_.assign(1, {root, -1, -1});
    seen_[root] = clock_;
    int tries = 0, tie_step = -1, tie_goal = -1;
    size_t head = 0;
    for (; head < steps_.size() && int(head) < reach && tries < kMostTries; ++head) {
        int u = steps_[head].end;
        auto arcs = arcs_[u];
        spent_ += 1 + arcs.size() / 8;
        for (int i = 0, first = random_.below(arcs.size()); i < arcs.size(); ++i) {
            int v = arcs[first + i - (first + i < arcs.size() ? 0 : arcs.size())].to;
            if (paths_.linked(u, v)) continue;
            if (paths_.degree(v) + (v == root) < 2) {
                if (flip(int(head), v, false) == -1) return -1;
                if (random_.below(++tries) == 0) tie_step = int(head), tie_goal = v;
            }
            for (int w : paths_.next(v))
                if (w >= 0 && seen_[w] != clock_)
                    seen_[w] = clock_, steps_.push_back({w, v, int(head)});
        }
    }
    if (tie_step < 0) return head == steps_.size() ? -1 : root;
    int left_over = flip(tie_step, tie_goal, true);
    return left_over == -2 ? root : left_over;
}

void Search::aim(int64_t effort, int reach, int target, Stop stop) {
    for (effort += spent_; spent_ < effort && size_ < target && !surplus_.empty() && !stop();) {
        if (++turn_ >= surplus_.size()) turn_ = 0;
        int u = surplus_[turn_];
        for (int steps = random_.below(6); steps > 0 && u >= 0 && paths_.degree(u) < 2; --steps)
            u = step_from(u);
        u = u >= 0 && paths_.degree(u) < 2 ? search_from(u, reach) : -1;
        if (u >= 0) surplus_[turn_] = u;
        else surplus_[turn_] = surplus_.back(), surplus_.pop_back();
    }
}
