package dev.rallish.platform.config;

import dev.rallish.contract.Budget;
import dev.rallish.platform.yaml.YamlSection;
import dev.rallish.platform.yaml.YamlValue;

/** The {@code budget} mapping, which config and presets share. */
public final class BudgetKeys {
  private BudgetKeys() {}

  public static Budget read(YamlValue value) {
    YamlSection budget = value.section("A budget", Setting.keysUnder("budget."));
    return new Budget(
        budget.get("max_turns").map(each -> each.wholeNumber(1, Long.MAX_VALUE)).orElse(null),
        budget.get("max_tokens").map(each -> each.wholeNumber(1, Long.MAX_VALUE)).orElse(null),
        budget.get("max_cost_usd").map(YamlValue::positive).orElse(null),
        budget.get("deadline_minutes").map(YamlValue::positive).orElse(null),
        budget.get("turn_timeout_minutes").map(YamlValue::positive).orElse(null));
  }
}
