package dev.rallish.platform.config;

import dev.rallish.contract.Budget;
import dev.rallish.platform.yaml.Section;
import dev.rallish.platform.yaml.Value;

/** The {@code budget} mapping, which config and presets share. */
public final class BudgetKeys {
  private BudgetKeys() {}

  public static Budget read(Value value) {
    Section budget = value.section("A budget", Setting.keysUnder("budget."));
    return new Budget(
        budget.get("max_turns").map(each -> each.whole(1, Long.MAX_VALUE)).orElse(null),
        budget.get("max_tokens").map(each -> each.whole(1, Long.MAX_VALUE)).orElse(null),
        budget.get("max_cost_usd").map(Value::positive).orElse(null),
        budget.get("deadline_minutes").map(Value::positive).orElse(null),
        budget.get("turn_timeout_minutes").map(Value::positive).orElse(null));
  }
}
