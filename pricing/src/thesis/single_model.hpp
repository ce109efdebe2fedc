// What the thesis's models for one submatrix have in common.
#pragma once

#include "common/dense.hpp"
#include "single/incumbent.hpp"
#include "thesis/depth_first.hpp"
#include "thesis/trail.hpp"

namespace mssm {

class SingleModel {
  public:
    SingleModel(const Weights& weights, const SingleSettings& settings, Control& control)
        : matrix(weights), incumbent(weights, settings, control) {}

    void save() { trail_.save(); }
    void restore() { trail_.restore(); }

    Found found(const SearchEnd& end) const {
        return incumbent.found(std::max(end.open, discarded_), end.nodes, end.complete);
    }

    const Dense matrix;
    Incumbent incumbent;

  protected:
    // Whether what has this bound may be dropped.
    bool closes(double bound) {
        if (bound > incumbent.threshold()) return false;
        discarded_ = std::max(discarded_, bound);
        return true;
    }

    Trail trail_;

  private:
    double discarded_ = 0;
};

template <class Model>
Found search_whole_tree(Model&& model, const SingleSettings& settings, Control& control) {
    return model.found(depth_first(model, control, model.matrix.positive, {.nodes = settings.node_limit}));
}

}  // namespace mssm
