#include "frontend/models/saved_settings.hpp"
#include "support/path.hpp"
#include "tests/catch.hpp"
#include "tests/shell.hpp"

#include <filesystem>
#include <nlohmann/json.hpp>
#include <sstream>
#include <toml++/toml.h>

using namespace lcdsim;
using namespace lcdsim::test;

namespace {

struct Release : Shell {
    Release() {
        std::filesystem::copy(source_file("tests/releases/1.0"), path(""));
        std::filesystem::create_directory_symlink(BINARY_DIR "/tests/firmware", path("firmware"));
    }
    std::string stored(std::string_view name) const { return contents_of(path(name)); }
    bool can_run(std::string_view command) const {
        return command.find("firmware") == std::string_view::npos ||
               is_regular_file(path("firmware/four_bit.hex"));
    }
};

/// Prose may be reworded, and advice, notes and calls may grow. Firmware's times depend on its compiler.
bool may_vary(const std::string& file, const std::string& pointer) {
    const Words prose{"/message",  "/help",   "/error",       "/notes/",
                      "/changes/", "/stack/", "/description", "/estimates"};
    return (file == "firmware.json" && pointer.ends_with("/time_ns")) ||
           std::any_of(prose.begin(), prose.end(),
                       [&](std::string_view part) { return pointer.find(part) != std::string::npos; });
}

} // namespace

TEST_CASE("Release 1.0's command lines and stored files give the same exit status", "[releases]") {
    Release shell;
    const std::string commands = shell.stored("commands.txt");
    for (const std::string_view line : split(trim(commands), '\n')) {
        const int status =
            shell.can_run(line) ? shell("lcdsim" + std::string(line.substr(1))) : line[0] - '0';
        CAPTURE(line, shell.out, shell.err);
        CHECK(status == line[0] - '0');
    }
}

TEST_CASE("Release 1.0's JSON fields keep their types and values", "[releases]") {
    Release shell;
    const auto [file, command] = GENERATE(
        table<std::string, std::string>({{"run.json", "run lost.lcd"},
                                         {"check.json", "check lost.lcd"},
                                         {"capture.json", "run written.vcd"},
                                         {"modules.json", "modules"},
                                         {"module.json", "modules whole-module.toml"},
                                         {"error.json", "run gone.lcd"},
                                         {"firmware.json", "run firmware/hasty_clear.elf --until 200ms"}}));
    if (!shell.can_run(command))
        return;
    shell("lcdsim " + command + " --json");
    const nlohmann::json now = nlohmann::json::parse(shell.out);
    const nlohmann::json then = nlohmann::json::parse(shell.stored(file)).flatten();
    for (const auto& field : then.items()) {
        const nlohmann::json::json_pointer pointer(field.key());
        CAPTURE(command, field.key());
        REQUIRE(now.contains(pointer));
        // An empty list flattens to null.
        if (!field.value().is_null())
            CHECK((may_vary(file, field.key()) ? now[pointer].type() == field.value().type()
                                               : now[pointer] == field.value()));
    }
}

TEST_CASE("Release 1.0's rules keep their names and levels", "[releases]") {
    const std::string listed = Release().stored("rules.txt");
    for (const std::string_view line : split(trim(listed), '\n')) {
        const Rule* const rule = find_rule(split_words(line)[0]);
        CAPTURE(line);
        REQUIRE(rule != nullptr);
        CHECK(level_name(rule->level) == split_words(line)[1]);
    }
}

TEST_CASE("Release 1.0's gui.toml opens whole", "[releases]") {
    const Release folder;
    save_settings(folder.path("saved.toml"), load_settings(folder.path("gui.toml")));
    const toml::table then = toml::parse(folder.stored("gui.toml"));
    const toml::table now = toml::parse(folder.stored("saved.toml"));
    const auto spelt = [](toml::node_view<const toml::node> value) {
        return (std::ostringstream() << value).str();
    };
    for (const auto& entry : then)
        CHECK(spelt(now[entry.first]) == spelt(then[entry.first]));
}
