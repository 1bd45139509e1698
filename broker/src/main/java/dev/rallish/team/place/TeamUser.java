package dev.rallish.team.place;

import dev.rallish.home.Home;
import java.util.Map;

/**
 * Whose teams are looked for.
 *
 * @param environment what git is run with
 */
public record TeamUser(Home home, Map<String, String> environment) {}
