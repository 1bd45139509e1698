package dev.rallish.jobs.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rallish.contract.RunNews;
import dev.rallish.engine.prompt.ReportBlock;
import dev.rallish.engine.service.Sessions;
import dev.rallish.engine.service.StartOptions;
import dev.rallish.engine.session.Event;
import dev.rallish.jobs.core.Step;
import dev.rallish.jobs.core.StepResult;
import dev.rallish.jobs.core.StepResult.Done;
import dev.rallish.jobs.plan.PitchJob.BriefSaved;
import dev.rallish.jobs.plan.PitchJob.CommitBoard;
import dev.rallish.jobs.plan.PitchJob.SaveBrief;
import dev.rallish.jobs.plan.PitchJob.WriteBrief;
import dev.rallish.jobs.runner.JobSessions;
import dev.rallish.jobs.runner.JobWorker;
import dev.rallish.repo.project.ProjectSetup;
import dev.rallish.repo.team.files.TeamFolder;
import dev.rallish.repo.team.storage.TeamPlaces;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;

/** Carries out the steps of {@link PitchJob}. */
record PitchWorker(PitchJob kind, PlanWorker planning, Sessions sessions, ProjectSetup enrolment)
    implements JobWorker {
  private static final String BRIEF = "brief.md";

  @Override
  public StepResult take(String lane, Step step) throws IOException, InterruptedException {
    JobSessions own = planning.job().sessions();
    return switch (step) {
      case WriteBrief _ ->
          own.finish(
              own.startOnce(lane, kind.writer(), StartOptions.NONE.withoutCeremonies()),
              "Writing the brief");
      case SaveBrief save -> saveBrief(answerOf(save.session()));
      case CommitBoard _ -> {
        enrolment.commit(Path.of(kind.repo()), "Plan the first tasks");
        yield new Done();
      }
      default -> planning.take(lane, step);
    };
  }

  /** The longest of its messages, without the report. */
  private String answerOf(String session) {
    var answers = new ArrayList<String>();
    sessions
        .find(session)
        .replay(
            (_, event, _) -> {
              if (event instanceof Event.TurnFinished turn) {
                answers.add(ReportBlock.proseOf(turn.message()).strip());
                answers.add(turn.report().summary().strip());
              }
            });
    return answers.stream().max(Comparator.comparingInt(String::length)).orElse("");
  }

  private StepResult saveBrief(String brief) throws IOException {
    if (!brief.isEmpty()) {
      Path root = Path.of(kind.repo());
      TeamFolder team = new TeamPlaces(enrolment.user()).require(root).folder();
      team.write(BRIEF, (brief + "\n").getBytes(UTF_8));
      enrolment.commit(root, "Write the brief");
      planning
          .job()
          .progress()
          .post(RunNews.Kind.DONE, null, "The brief is in " + team.path(BRIEF));
    }
    return new BriefSaved(brief);
  }
}
