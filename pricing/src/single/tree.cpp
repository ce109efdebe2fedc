#include "single/tree.hpp"

#include "single/chord.hpp"
#include "single/climber.hpp"
#include "single/node_stack.hpp"
#include "single/semidefinite.hpp"

namespace mssm {

namespace {

// Copying the live rows pays when this share is left, above a subtree of this many free columns.
constexpr double kAliveShare = 0.6;
constexpr int kFewestToCopy = 9;
// The dominance rules cost as much as a chord, and seldom fire deep in the tree.
constexpr int kFewestForDominance = 24;
// The count's range is split while it is wider than this share of the columns to choose or to leave.
constexpr double kWidestCount = 0.25;
// On so few free columns, the chord finishes the subtree in the time of one semidefinite bound.
constexpr int kSmall = 10;
// About what the open nodes may take, with their hints, before the search turns to depth first.
constexpr std::size_t kFrontierBytes = 300'000'000;
constexpr std::uint64_t kNodesBetweenRoundings = 8;

Subproblem root_of(const Instance& instance, double bound) {
    const Range limit = instance.limits().columns;
    Subproblem root;
    root.free = first_integers(instance.columns());
    // Choosing no column weighs 0, which beats nothing, so a count from 1 may as well be free.
    root.count = {limit.low > 1 ? limit.low : 0, std::min(limit.high, instance.columns())};
    root.bound = bound * instance.scale();
    return root;
}

// The columns that are chosen, and those that the relaxation leans to.
std::vector<int> rounded(const Subproblem& part) {
    std::vector<int> columns = part.chosen;
    for (int j : part.free)
        if (part.hints.vectors[j][0] > 0) columns.push_back(j);
    std::sort(columns.begin(), columns.end());
    return columns;
}

bool suits_semidefinite(int rows, int columns) {
    return columns > kSmall && columns <= 600 && static_cast<double>(rows) * columns * columns <= 5e9;
}

}  // namespace

class Tree::Worker {
  public:
    Worker(Tree& tree, int number, double cells)
        : tree_(tree),
          instance_(tree.instance_),
          number_(number),
          cells_left_(cells),
          earlier_nodes_(tree.nodes()),
          stack_(instance_),
          chord_(instance_),
          marginals_(instance_.columns()) {
        // The best bound goes first while the frontier is small, which makes the global bound fall steadily.
        // Rebuilding a node is nothing beside a semidefinite bound, but is dear beside a chord.
        if (tree.strategy_ == Strategy::semidefinite) {
            const Random random(tree.settings_.seed, 1000 + number);
            semidefinite_.emplace(instance_, tree.control_, random);
            if (tree.settings_.heuristics)
                climber_.emplace(instance_, tree.incumbent_, tree.control_, random);
            frontier_limit_ = kFrontierBytes / ((instance_.columns() + 40) * instance_.columns());
        }
    }

    void run() {
        while (const auto part = tree_.frontier_.take(number_, [&] { return running(); })) {
            stack_.start(*part);
            do {
                step();
                share();
            } while (!stack_.empty() && running());
            while (!stack_.empty()) tree_.frontier_.give(stack_.pop_bottom());
        }
        tree_.nodes_ += nodes_;
    }

  private:
    bool running() {
        if (cells_left_ <= 0 || earlier_nodes_ + nodes_ >= tree_.settings_.node_limit) return false;
        // On small nodes, reading the clock each time would show.
        if (cells_unchecked_ < 100'000) return !tree_.control_.stopped();
        cells_unchecked_ = 0;
        if (++checks_ % 64 == 0 || semidefinite_) {
            if (!stack_.empty()) tree_.frontier_.hold(number_, stack_.bound());
            tree_.control_.report_bound(std::max(tree_.bound(), tree_.incumbent_.floor()));
        }
        return tree_.control_.running();
    }

    void share() {
        Frontier<Subproblem>& frontier = tree_.frontier_;
        const bool best_first = branched_dearly_ && frontier.size() < frontier_limit_;
        if (best_first || stack_.full())
            while (!stack_.empty()) frontier.give(stack_.pop_bottom());
        else if (stack_.size() > 1 && frontier.hungry())
            frontier.give(stack_.pop_bottom());
    }

    // Bounds the top node, and then closes it, fixes some of its columns, or splits it.
    void step() {
        ++nodes_;
        branched_dearly_ = false;
        Node& node = stack_.top();
        Subproblem& part = node.part;
        threshold_ = tree_.incumbent_.threshold() * instance_.scale();
        if (part.count.low > part.count.high || closes(part.bound)) return stack_.pop();
        if (part.count.high == 0 || part.count.low == size_of(part.free))
            while (!part.free.empty()) stack_.fix(0, part.count.low > 0);

        NodeView view = stack_.view();
        const double cells = (view.free + 10.0) * (view.row_count + 50.0);
        cells_left_ -= cells;
        cells_unchecked_ += cells;
        if (!node.intervals_known) chord_.find_intervals(view);
        node.intervals_known = true;
        const Verdict* verdict = &chord_.evaluate(view);
        if (closes(verdict->bound)) return stack_.pop();
        if (part.free.empty()) {
            instance_.offer(part.chosen, tree_.incumbent_);
            return stack_.pop();
        }
        const bool tied = verdict->bound - 2 * instance_.margin(chord_.shift()) <= threshold_;
        if (tied && node.tied && closes(chord_.precisely(part))) return stack_.pop();
        node.tied = tied;
        part.bound = std::min(part.bound, verdict->bound);
        if (fix_by_bound(*verdict)) return;

        if (instance_.limits().rows.low <= 1 && view.free >= kFewestToCopy &&
            chord_.alive_rows() < kAliveShare * view.row_count) {
            stack_.drop_dead_rows();
            view = stack_.view();
        }
        if (view.free >= kFewestForDominance && fix_by_dominance(view)) return;

        if (semidefinite_ && suits_semidefinite(view.row_count, view.free)) {
            cells_unchecked_ = kInfinity;
            verdict = &semidefinite_->evaluate(view, part, threshold_, chord_.shift());
            if (closes(verdict->bound)) return stack_.pop();
            part.bound = std::min(part.bound, verdict->bound);
            if (climber_ && ++relaxations_ % kNodesBetweenRoundings == 1) climber_->climb(rounded(part));
            branched_dearly_ = true;
            if (fix_by_bound(*verdict)) return;
        }
        if (semidefinite_ && view.free > kSmall && count_is_wide(part))
            return stack_.split_count((part.count.low + part.count.high) / 2);
        split(*verdict, view.free);
    }

    bool closes(double bound) {
        if (!(bound <= threshold_)) return false;
        if (bound > tree_.incumbent_.floor() * instance_.scale()) tree_.frontier_.discard(bound);
        return true;
    }

    bool fix_by_bound(const Verdict& verdict) {
        return fix_where([&](int j) { return closes(verdict.if_out[j]); },
                         [&](int j) { return closes(verdict.if_in[j]); });
    }

    // An optimum with the fewest columns has none that adds nothing, and lacks none that would add something.
    // These are Theorems 7, 9 and 12 of the thesis, on the rows' intervals.
    bool fix_by_dominance(const NodeView& view) {
        if (instance_.rows_limited() || instance_.columns_limited() || tree_.settings_.ranked) return false;
        std::vector<double>&most = marginals_.if_in, &least = marginals_.if_out;
        kernels_.marginals(view.lines, view.free, view.rows, static_cast<float>(2 * instance_.row_error()),
                           view.length(), most.data(), least.data());
        return fix_where([&](int j) { return least[j] > 0; }, [&](int j) { return most[j] <= 0; });
    }

    template <class In, class Out>
    bool fix_where(In must_be_in, Out must_be_out) {
        const std::size_t before = stack_.top().part.free.size();
        for (int j = static_cast<int>(before) - 1; j >= 0; --j) {
            if (must_be_out(j))
                stack_.fix(j, false);
            else if (must_be_in(j))
                stack_.fix(j, true);
        }
        return stack_.top().part.free.size() < before;
    }

    static bool count_is_wide(const Subproblem& part) {
        const Range count = part.count;
        return count.high - count.low > kWidestCount * std::min(count.low, size_of(part.free) - count.high);
    }

    void split(const Verdict& verdict, int free) {
        const auto scores = verdict.score.begin();
        const int j = static_cast<int>(std::max_element(scores, scores + free) - scores);
        stack_.split(j, verdict.if_in[j] >= verdict.if_out[j]);
    }

    Tree& tree_;
    const Instance& instance_;
    const Kernels& kernels_ = kernels();
    const int number_;
    double cells_left_;
    double cells_unchecked_ = kInfinity;
    const std::uint64_t earlier_nodes_;
    std::uint64_t nodes_ = 0, checks_ = 0, relaxations_ = 0;
    std::size_t frontier_limit_ = 0;
    bool branched_dearly_ = false;
    double threshold_ = 0;

    NodeStack stack_;
    ChordBound chord_;
    Verdict marginals_;
    std::optional<SemidefiniteBound> semidefinite_;
    std::optional<Climber> climber_;
};

Tree::Tree(const Instance& instance, Incumbent& incumbent, const SingleSettings& settings, Control& control,
           Strategy strategy, double bound)
    : instance_(instance),
      incumbent_(incumbent),
      settings_(settings),
      control_(control),
      strategy_(strategy),
      frontier_(root_of(instance, bound), settings.threads) {}

bool Tree::grow(int threads, double cells) {
    in_parallel(threads, control_, [&](int thread) { Worker(*this, thread, cells).run(); });
    return frontier_.size() == 0;
}

}  // namespace mssm
