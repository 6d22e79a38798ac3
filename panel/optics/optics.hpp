// The one optical model. A dot's "activation" runs from 0 (crystal at rest) to 1 (fully turned); seen
// head on, its luminance is linear in that. docs/pictures.md says which figures are the sheets'.
#pragma once

#include "panel/optics/conditions.hpp"

namespace lcdsim {

/// RMS voltage across a dot, as a fraction of VDD-VO, at 1/5 bias.
double rms_fraction(int commons, bool lit);
inline constexpr double unused_common_rms = 1.0 / 5;

class Optics {
public:
    Optics(const Module& module, const Conditions& conditions);

    /// Where a dot settles under an RMS voltage of `fraction` times the drive.
    double settled_activation(double fraction) const;
    double rise_constant() const { return rise_constant_; } ///< Seconds.
    double fall_constant() const { return fall_constant_; }

    /// The activation that, seen head on, would look as `activation` does from the viewer's angle.
    float apparent(float activation) const {
        return side_fade_ * activation * gain_ / (1 + (gain_ - 1) * activation);
    }

    /// The luminance of the glass at its darkest over that at its clearest, for `contrast` at the typical
    /// drive.
    double darkest_share(double contrast) const;

private:
    double contrast_with(double gain, double fade) const;

    bool negative_;
    double lit_; ///< Activations at the typical drive.
    double unlit_;
    double darkest_;
    double slope_ = 0;
    double threshold_ = 0;
    double relative_drive_;
    double rise_constant_ = 0;
    double fall_constant_ = 0;
    float gain_ = 1;
    float side_fade_ = 1;
};

} // namespace lcdsim
