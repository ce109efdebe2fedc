// Reversible numbers and sets (thesis §1.5.2 and §1.6).
#pragma once

#include <utility>

#include "common/weights.hpp"

namespace mssm {

class Trail {
  public:
    void set(double& slot, double value) { numbers_.emplace_back(&slot, std::exchange(slot, value)); }
    void set(int& slot, int value) { counts_.emplace_back(&slot, std::exchange(slot, value)); }

    void save() { marks_.emplace_back(numbers_.size(), counts_.size()); }
    void restore() {
        undo(numbers_, marks_.back().first);
        undo(counts_, marks_.back().second);
        marks_.pop_back();
    }

  private:
    template <class Changes>
    static void undo(Changes& changes, std::size_t mark) {
        for (; changes.size() > mark; changes.pop_back()) *changes.back().first = changes.back().second;
    }

    std::vector<std::pair<double*, double>> numbers_;
    std::vector<std::pair<int*, int>> counts_;
    std::vector<std::pair<std::size_t, std::size_t>> marks_;
};

// A set that only shrinks. Restoring its size restores its members.
class SparseSet {
  public:
    explicit SparseSet(int size) : members_(first_integers(size)), places_(members_), size_(size) {}

    int size() const { return size_; }
    bool holds(int member) const { return places_[member] < size_; }
    int operator[](int place) const { return members_[place]; }
    const int* begin() const { return members_.data(); }
    const int* end() const { return members_.data() + size_; }

    void remove(int member, Trail& trail) {
        const int last = members_[size_ - 1];
        std::swap(members_[places_[member]], members_[size_ - 1]);
        std::swap(places_[member], places_[last]);
        trail.set(size_, size_ - 1);
    }

    // visit(member) may remove that member.
    template <class Visit>
    void for_each(Visit visit) const {
        for (int place = size_ - 1; place >= 0; --place) visit(members_[place]);
    }

  private:
    std::vector<int> members_, places_;
    int size_;
};

}  // namespace mssm
