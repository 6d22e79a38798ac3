#!/usr/bin/env bash
# Drives the app under Xvfb at 1280x720, with real key presses and clicks. Ctrl+J copies the state that it shows.
source "$(dirname "$0")/common.sh"
needs Xvfb xdotool xclip jq

status=0
env -u DISPLAY -u WAYLAND_DISPLAY XDG_RUNTIME_DIR="$scratch" "$build/lcdsim-gui" 2>message || status=$?
[[ $status == 2 ]] && grep -q 'needs a display' message || fail "without a display: status $status"

state_is() {
    xdotool key ctrl+j sleep 0.1
    timeout 5 xclip -o -selection clipboard 2>/dev/null | tee state.json | jq -e "$1" >/dev/null 2>&1
}
row_is() { eventually state_is ".screen.text[0] | rtrimstr(\" \") | test(\"^$1 *\$\")"; }

start_display 1280x720
cp "$examples/slow-clear.lcd" .
start_app slow-clear.lcd
row_is eady

echo "Running to a breakpoint on any diagnostic stops with Clear still in progress."
click 915 491 && click 955 521
xdotool key Home
eventually state_is '.time_ns == 0'
click 97 50
eventually state_is '.diagnostics[0].rule == "write-while-busy" and .time_ns == .diagnostics[0].time_ns and .state.busy'
lost_at=$(jq .time_ns state.json)

echo "One transaction back is the Clear, 2.002 ms earlier; one more, and the chip is done with Display on."
xdotool key shift+F11
eventually state_is ".time_ns == $lost_at - 2002000 and .diagnostics == [] and .state.display and .state.ac == 0"
xdotool key shift+F11 shift+F11
eventually state_is '.state.display == false'

echo "A click on the glass goes to the write of that cell."
xdotool key End
row_is eady
click 90 162
row_is ea

echo "A changed file is reloaded in place, and a broken one keeps the last run."
sed -i 's/Ready/Reload/' slow-clear.lcd
row_is el
echo nonsense >>slow-clear.lcd
sleep 1
row_is el
sed -i '$d' slow-clear.lcd
sleep 1

echo "The console's statements run, and are saved."
xdotool key ctrl+k sleep 0.3 type --delay 30 'print "!"'
xdotool key Return
row_is 'eload!'
xdotool key ctrl+s sleep 0.5 type --delay 30 typed.lcd
xdotool key Return
eventually test -s typed.lcd
("$build/lcdsim" run typed.lcd || true) | grep -q '│eload! ' || fail "the saved console session differs"

echo "Preview saves what was typed and clicked, and remembers it."
xdotool key ctrl+1 sleep 0.3
click 800 447
xdotool key ctrl+a sleep 0.1 type --delay 30 '50%##'
click 385 551
xdotool key ctrl+s sleep 0.5 type --delay 30 preview.lcd
xdotool key Return
eventually test -s preview.lcd
"$build/lcdsim" run preview.lcd | grep -q '│50%##A ' || fail "the saved preview differs: $(cat preview.lcd)"
stop_app
grep -q '50%##A' config/lcdsim/gui.toml || fail "the text was not remembered"
