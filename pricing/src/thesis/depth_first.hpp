// The depth-first search that the thesis's methods share. It keeps its own stack, so a deep tree cannot
// overflow the call stack.
#pragma once

#include <optional>

#include "common/control.hpp"

namespace mssm {

template <class Choice>
struct Branch {
    Choice choice;
    double bound;  // the dual bound of this node
};

struct SearchEnd {
    double open = -kInfinity;  // the dual bound of the nodes that were not searched
    std::uint64_t nodes = 0;
    bool complete = true;
};

struct SearchLimits {
    std::uint64_t nodes = kNoLimit;
    std::uint64_t failures = kNoLimit;
    bool whole = true;  // false in a neighbourhood, whose bounds do not hold for the whole problem
};

// A Model has:
//   expand()            propagates, offers solutions, and returns a Branch, or nothing if the node is pruned
//   apply(choice, in)   takes one side of a branch; `in` comes first
//   save(), restore()   push the current state, and pop back to the last one saved
// Unless time has run out, the model ends in the state that it started in. `bound` is the root's dual bound.
template <class Model>
SearchEnd depth_first(Model& model, Control& control, double bound, SearchLimits limits) {
    std::vector<typename decltype(model.expand())::value_type> waiting;
    const auto open_bound = [&] { return waiting.empty() ? bound : std::max(bound, waiting.front().bound); };
    SearchEnd end;
    model.save();
    for (std::uint64_t failures = 0;;) {
        if (end.nodes >= limits.nodes || failures >= limits.failures || !control.running()) {
            end.open = open_bound();
            end.complete = false;
            break;
        }
        ++end.nodes;
        if (auto branch = model.expand()) {
            bound = branch->bound = std::min(bound, branch->bound);
            waiting.push_back(*branch);
            if (limits.whole) control.report_bound(open_bound());
            model.save();
            model.apply(branch->choice, true);
        } else if (waiting.empty()) {
            break;
        } else {
            ++failures;
            model.restore();
            bound = waiting.back().bound;
            model.apply(waiting.back().choice, false);
            waiting.pop_back();
        }
    }
    for (std::size_t marks = waiting.size() + 1; marks > 0 && !control.stopped(); --marks) model.restore();
    return end;
}

// Large neighbourhood search (§1.5.2.1). Only the first search, over the whole tree, can prove a bound. Each
// later one has the same failure limit, and starts from the variables that restrict() fixes.
template <class Model, class Restrict>
SearchEnd search_neighbourhoods(Model& model, Control& control, double bound, SearchLimits first,
                                Restrict restrict) {
    SearchEnd end = depth_first(model, control, bound, first);
    while (!end.complete && end.nodes < first.nodes && control.running()) {
        model.save();
        restrict();
        end.nodes +=
            depth_first(model, control, bound, {first.nodes - end.nodes, first.failures, false}).nodes;
        if (!control.stopped()) model.restore();
    }
    return end;
}

}  // namespace mssm
