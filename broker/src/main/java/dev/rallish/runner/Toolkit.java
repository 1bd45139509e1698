package dev.rallish.runner;

import dev.rallish.adapters.process.Launcher;
import dev.rallish.config.ConfigFile;
import dev.rallish.prompt.Prompts;

/** What all drivers share. */
public record Toolkit(
    Runtimes runtimes,
    Launcher launcher,
    Workspaces workspaces,
    Prompts prompts,
    ConfigFile config,
    Cooldowns cooldowns,
    Caps caps) {}
