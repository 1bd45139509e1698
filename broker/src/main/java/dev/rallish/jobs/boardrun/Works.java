package dev.rallish.jobs.boardrun;

import dev.rallish.engine.runner.Toolkit;
import dev.rallish.engine.service.Sessions;
import dev.rallish.platform.env.Environment;
import dev.rallish.platform.home.Home;
import dev.rallish.repo.board.Tasks;

/** The parts of the daemon that runs work with. */
public record Works(
    Home home, Tasks tasks, Sessions sessions, Toolkit tools, Environment environment) {}
