// One thread's path through the tree. Its memory is reused, so a node costs no allocation.
#pragma once

#include <deque>

#include "single/instance.hpp"
#include "single/subproblem.hpp"

namespace mssm {

struct Node {
    Subproblem part;
    Panel rows;                    // each row's sum, low and high
    int frame = 0;                 // which copy of the matrix its rows refer to
    bool intervals_known = false;  // with a free count they are updated, and with a range found again
    bool tied = false;             // float could not tell its parent's bound from the threshold

    Intervals intervals() { return {rows[0], rows[1], rows[2]}; }
};

class NodeStack {
  public:
    explicit NodeStack(const Instance& instance);

    bool empty() const { return size() == 0; }
    int size() const { return top_ - bottom_; }
    // Whether another node would take more memory than a thread should.
    bool full() const { return top_ >= capacity_; }
    Node& top() { return nodes_[top_ - 1]; }
    double bound() const;

    void start(const Subproblem& part);
    void pop() { --top_; }
    // The oldest node, which has the largest subtree, for another thread to take.
    const Subproblem& pop_bottom() { return nodes_[bottom_++].part; }

    // These take a position among the top node's free columns. Fixing one moves the last into its place.
    void fix(int position, bool chosen) { fix(top(), top(), position, chosen); }
    // The top node becomes two: the new top has the column fixed as `first`, and the one under it the other
    // way.
    void split(int position, bool first);
    // The same, with the new top taking the counts up to `middle`.
    void split_count(int middle);

    NodeView view();
    // Copies the rows that are still alive, so that the subtree no longer pays for the others.
    void drop_dead_rows();

  private:
    const Panel& matrix(const Node& node) const {
        return node.frame == 0 ? instance_.panel() : frames_[node.frame - 1];
    }
    Node& push_copy();
    void fix(Node& to, Node& from, int position, bool chosen);

    const Instance& instance_;
    const Kernels& kernels_ = kernels();
    const int capacity_;
    std::deque<Node> nodes_;
    std::deque<Panel> frames_;
    int bottom_ = 0, top_ = 0;
    std::vector<const float*> lines_;
    std::vector<int> alive_;
};

}  // namespace mssm
