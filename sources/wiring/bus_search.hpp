#pragma once

#include "sources/wiring/candidate.hpp"

namespace lcdsim {

/// Proposes RS, R/W and the data pins for one E, by a quick look at the first bytes, and has the finalists
/// weighed in full.
class BusSearch {
public:
    BusSearch(const Clues& clues, const Strobes& strobes);

    /// Whether enough signals move with E to make a bus.
    bool is_worthwhile() const;
    /// Data pins that are neighbours and in order.
    Candidates in_order() const;
    /// Data pins in any order, placed one by one from DB7 down.
    Candidates scattered() const;

    /// Tries the small changes to the best of a ranked list for as long as they improve it. They are its
    /// closest rivals, too.
    void refine(Candidates& ranked) const;

private:
    /// A choice of RS, R/W and the width, with the bytes that it makes of the first strobes.
    struct Framing {
        Wiring wiring;
        Width width;
        std::vector<SentByte> bytes;
        double bits;
    };
    static constexpr std::size_t most_bytes = 40;
    /// A wiring as far as it has been placed.
    struct Draft {
        const Framing* framing;
        Wiring wiring;
        std::array<std::uint8_t, most_bytes> values{};
        int placed = 0;
        double pin_bits = 0; ///< All but the evidence of the values.
        double bits = 0;
    };

    std::vector<int> best_for(PinMask pin, std::size_t most) const;
    std::vector<int> likely_read_pins() const;
    void add_framings(const Wiring& wiring);
    bool may_place(const Draft& draft, int channel) const;
    Draft with_next_pin(Draft draft, int channel, bool score) const;
    std::vector<std::vector<int>> runs_in_order(Width width) const;
    static std::vector<Draft> varied_best(std::vector<Draft> drafts);
    std::vector<int> next_pins(const Draft& draft, const std::vector<int>& pool) const;
    Candidates weigh_best(const std::vector<Draft>& drafts) const;
    void offer_reads_for_addresses(const Wiring& wiring, const std::vector<int>& pool,
                                   Candidates& candidates) const;
    void find_read_pin(Candidate& candidate) const;

    const Clues& clues_;
    const Strobes& strobes_;
    Scales scales_;
    std::vector<int> address_pins_; ///< The channels that RS and R/W may be.
    std::vector<Framing> framings_;
};

} // namespace lcdsim
