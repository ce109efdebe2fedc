// CP-LNS for a cover: large neighbourhood search on the constraint model (§4.2.7 of the thesis).
#include "common/random.hpp"
#include "thesis/cover_model.hpp"

namespace mssm {

namespace {

// The thesis gives the first search "a limited time". We limit failures, so that runs repeat exactly.
constexpr std::uint64_t kCoverFailures = 1000;

// Chooses the memberships of the incumbent that the next search must keep. All others are relaxed.
std::vector<Membership> fragment(const CoverModel& model, int k, Random& random) {
    std::vector<Membership> kept = model.best();
    // The thesis does not say how large the random subsets are.
    const double share = 0.3 + 0.7 * random.uniform();
    const int kind = random.below(3);
    if (kind == 2) {  // keep some submatrices, with a separate draw of lines in each
        std::vector<char> picked(k);
        for (char& pick : picked) pick = random.chance(share);
        std::erase_if(kept,
                      [&](Membership member) { return !picked[member.submatrix] || !random.chance(share); });
        return kept;
    }

    // Keep the same lines in every submatrix, drawn from the incumbent's lines or from the whole matrix.
    const std::array sizes{model.matrix().rows, model.matrix().columns};
    for (int side = 0; side < 2; ++side) {
        std::vector<char> eligible(sizes[side], kind == 1), held(sizes[side]);
        for (Membership member : kept)
            if (member.side == side) eligible[member.line] = true;
        std::vector<int> lines = first_integers(sizes[side]);
        std::erase_if(lines, [&](int line) { return !eligible[line]; });
        random.shuffle(lines);
        for (int at = 0; at < static_cast<int>(share * size_of(lines)); ++at) held[lines[at]] = true;
        std::erase_if(kept, [&](Membership member) { return member.side == side && !held[member.line]; });
    }
    return kept;
}

}  // namespace

Found cover_lns(const Weights& weights, const MultiSettings& settings, Control& control) {
    CoverModel model(weights, settings, control);
    Random random(settings.seed);
    const auto restrict = [&] {
        for (Membership member : fragment(model, settings.k, random)) model.apply(member, true);
    };
    return model.found(search_neighbourhoods(model, control, model.matrix().positive,
                                             {settings.node_limit, kCoverFailures}, restrict));
}

}  // namespace mssm
