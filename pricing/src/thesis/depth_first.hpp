// The search machinery that the thesis's methods share. It keeps its own stack, so depth costs no recursion.
#pragma once

#include <optional>

#include "common/control.hpp"

namespace mssm {

template <class Choice>
struct Branch {
    Choice choice;
    double bound;  // on everything under this node
};

struct SearchEnd {
    double open = -kInfinity;  // bounds all that was not searched
    std::uint64_t nodes = 0;
    bool complete = true;
};

struct SearchLimits {
    std::uint64_t nodes = kEndless;
    std::uint64_t failures = kEndless;
    bool whole = true;  // false in a neighbourhood, whose bounds say nothing of the whole problem
};

// A Model has:
//   expand()            propagates, offers answers, and returns a Branch, or nothing where the node is closed
//   apply(choice, in)   takes one side of a branch; `in` comes first
//   save(), restore()   mark the state, and go back to the last mark, which is then forgotten
// Unless time has run out, the model ends in the state that it started in. `bound` holds for the root.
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

// Large neighbourhood search (§1.5.2.1). Only the first search, over the whole tree, can prove anything.
// Each later one has as many failures, and starts with the decisions that restrict() takes.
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
