#!/usr/bin/env bash
# What lcdsim writes loads in the tools that people use, and comes back from them.
source "$(dirname "$0")/common.sh"
needs sigrok-cli vcd2fst fst2vcd xmllint

shows_text() { "$build/lcdsim" run "$@" | grep '│<&> ok ' >/dev/null || fail "$1 does not replay to the same screen"; }

printf 'strobe 4us\ninit\nprint "<&> ok"\nwait 1ms\nexpect clean\n' >a.lcd
"$build/lcdsim" run a.lcd --vcd a.vcd --svg a.svg --junit a.xml >/dev/null
"$build/lcdsim" check a.lcd --junit check.xml >/dev/null
xmllint --noout a.svg a.xml check.xml

vcd2fst a.vcd a.fst >/dev/null # GTKWave's own reader
shows_text a.fst
! PATH=/nowhere "$build/lcdsim" run a.fst 2>message && grep -q 'install gtkwave' message || fail "the converter for FST is not named"
fst2vcd a.fst >gtkwave.vcd
shows_text gtkwave.vcd

sigrok-cli -I vcd:downsample=500 -i a.vcd -o a.sr 2>/dev/null
shows_text a.sr
sigrok-cli -i a.sr -O vcd >sigrok.vcd
shows_text sigrok.vcd
