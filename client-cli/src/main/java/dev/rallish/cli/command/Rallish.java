package dev.rallish.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rallish.cli.client.ClientErrors;
import dev.rallish.cli.command.a2a.A2aCommands;
import dev.rallish.cli.command.board.TaskCommands;
import dev.rallish.cli.command.common.Action;
import dev.rallish.cli.command.common.CommandContext;
import dev.rallish.cli.command.common.ExitCodes;
import dev.rallish.cli.command.dispatch.DispatchCommands;
import dev.rallish.cli.command.dispatch.ScheduleCommands;
import dev.rallish.cli.command.dispatch.WatchCommands;
import dev.rallish.cli.command.job.JobCommands;
import dev.rallish.cli.command.project.ProjectCommands;
import dev.rallish.cli.command.rally.McpCommand;
import dev.rallish.cli.command.rally.RallyCommands;
import dev.rallish.cli.command.reports.CostCommand;
import dev.rallish.cli.command.reports.DashboardCommand;
import dev.rallish.cli.command.reports.StandupCommand;
import dev.rallish.cli.command.session.DemoCommand;
import dev.rallish.cli.command.session.SessionCommands;
import dev.rallish.cli.command.session.SquashCommand;
import dev.rallish.cli.command.setup.AddCommand;
import dev.rallish.cli.command.setup.BootstrapCommand;
import dev.rallish.cli.command.setup.ConfigCommands;
import dev.rallish.cli.command.setup.DoctorCommand;
import dev.rallish.cli.command.setup.SkillCommands;
import dev.rallish.cli.command.setup.TrustCommand;
import dev.rallish.cli.command.team.TeamCommands;
import dev.rallish.cli.io.Invocation;
import dev.rallish.cli.ui.Mark;
import dev.rallish.cli.ui.Printer;
import dev.rallish.contract.Json;
import dev.rallish.contract.Refusal;
import dev.rallish.platform.text.Amount;
import dev.rallish.platform.text.Clip;
import dev.rallish.platform.text.Words;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line's root: parsing, and how errors become exit codes. */
@Command(
    name = "rallish",
    description =
        "Makes coding agents take turns on a task, within a budget, and checks the result itself.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {"Example: rallish demo", "Each command has its own --help."})
public final class Rallish implements Callable<Integer>, Action.Root {
  private static final List<Class<?>> COMMANDS =
      List.of(
          BootstrapCommand.class,
          DoctorCommand.class,
          AddCommand.class,
          SkillCommands.class,
          ConfigCommands.class,
          RallyCommands.class,
          McpCommand.class,
          DemoCommand.class,
          SquashCommand.class,
          TaskCommands.class,
          TeamCommands.class,
          A2aCommands.class,
          ProjectCommands.class,
          DispatchCommands.class,
          WatchCommands.class,
          ScheduleCommands.class,
          StandupCommand.class,
          DashboardCommand.class,
          SessionCommands.class,
          JobCommands.class,
          CostCommand.class,
          TrustCommand.class,
          DaemonCommands.class,
          CompletionCommand.class,
          VersionCommand.class);

  private final CommandContext context;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      order = 100,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      description = "Print the version.")
  boolean version;

  private Rallish(CommandContext context) {
    this.context = context;
  }

  /** Runs a command line, and returns its exit code. */
  public static int run(Invocation invocation) {
    return run(CommandContext.of(invocation));
  }

  static int run(CommandContext context) {
    Printer err = context.ui().err();
    if (context.invocation().args().equals(List.of("daemon"))) {
      // A client is waiting for the daemon, and the parser would take a fifth of its startup time.
      try {
        return new DaemonCommands().run(context);
      } catch (IOException | RuntimeException e) {
        return report(err, ClientErrors.refusalOf(e));
      }
    }
    return commandLine(context)
        .setParameterExceptionHandler((e, _) -> report(err, usageError(e)))
        .setExecutionExceptionHandler(
            (e, _, _) ->
                e instanceof CancellationException
                    ? ExitCodes.INTERRUPTED
                    : report(err, ClientErrors.refusalOf(e)))
        .execute(context.invocation().args().toArray(String[]::new));
  }

  static CommandLine commandLine(CommandContext context) {
    var root = new CommandLine(new Rallish(context));
    // Reading a command's annotations takes time, so only the named command is loaded.
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(
                type ->
                    context
                                .invocation()
                                .args()
                                .indexOf(requireNonNull(type.getAnnotation(Command.class)).name())
                            == 0
                        && type != CompletionCommand.class)
            .toList();
    if (context.invocation().args().stream()
        .allMatch(Set.of("-h", "--help", "-V", "--version")::contains)) {
      // The first page of help has only each command's name and description.
      for (Class<?> type : COMMANDS) {
        Command command = requireNonNull(type.getAnnotation(Command.class));
        CommandSpec stub = CommandSpec.create().name(command.name());
        stub.usageMessage().description(command.description());
        root.addSubcommand(command.name(), stub);
      }
    } else {
      (named.isEmpty() ? COMMANDS : named).forEach(root::addSubcommand);
    }
    return HelpPages.style(root)
        // A task is text, even if it starts with "@" or "--help".
        .setExpandAtFiles(false)
        .setAllowOptionsAsOptionParameters(true)
        .setAllowSubcommandsAsOptionParameters(true)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(
            Long.class,
            text ->
                Amount.parseWhole(text)
                    .orElseThrow(
                        () ->
                            new TypeConversionException("\"" + text + "\" is not a whole number")))
        .registerConverter(
            BigDecimal.class,
            text ->
                Amount.parse(text)
                    .orElseThrow(
                        () -> new TypeConversionException("\"" + text + "\" is not a number")))
        .setColorScheme(
            CommandLine.Help.defaultColorScheme(context.ui().fancy() ? Ansi.ON : Ansi.OFF))
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(26)
        .setOut(new PrintWriter(context.invocation().streams().out(), true, UTF_8));
  }

  @Override
  public CommandContext context() {
    return context;
  }

  @Override
  public Integer call() {
    if (version) {
      context.ui().out().plain(VersionCommand.line());
    } else {
      CommandLine line = commandLine(context);
      line.usage(line.getOut());
    }
    return ExitCodes.DONE;
  }

  private static Refusal usageError(ParameterException e) {
    CommandLine command = e.getCommandLine();
    String help = "See: " + command.getCommandSpec().qualifiedName() + " --help";
    if (e.getArgSpec() != null && e.getArgSpec().type().isEnum() && e.getValue() != null) {
      List<String> words =
          Arrays.stream(e.getArgSpec().type().getEnumConstants())
              .map(each -> Json.word((Enum<?>) each))
              .toList();
      return Refusal.invalid(
          "unknown value \"" + Clip.line(e.getValue(), 60) + "\"",
          Words.didYouMean(e.getValue(), words) + "It can be " + Words.list(words, "or") + ".");
    }
    if (e instanceof UnmatchedArgumentException unmatched && !unmatched.getUnmatched().isEmpty()) {
      String word = unmatched.getUnmatched().getFirst();
      boolean option = word.startsWith("-");
      Set<String> valid =
          option
              ? command.getCommandSpec().optionsMap().keySet()
              : command.getSubcommands().keySet();
      String what =
          option ? "unknown option" : valid.isEmpty() ? "unexpected argument" : "unknown command";
      return Refusal.invalid(
          what + " \"" + Clip.line(word, 60) + "\"", Words.didYouMean(word, valid) + help);
    }
    return Refusal.invalid(String.valueOf(e.getMessage()).replaceFirst("^Error: ", ""), help);
  }

  private static int report(Printer err, Refusal refusal) {
    err.printError(Mark.ERROR, refusal);
    return ExitCodes.of(refusal.kind());
  }
}
