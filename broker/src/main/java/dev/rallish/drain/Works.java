package dev.rallish.drain;

import dev.rallish.env.Environment;
import dev.rallish.home.Home;
import dev.rallish.runner.Toolkit;
import dev.rallish.service.Sessions;
import dev.rallish.tasks.Tasks;

/** The parts of the daemon that runs work with. */
public record Works(
    Home home, Tasks tasks, Sessions sessions, Toolkit tools, Environment environment) {}
