// Timing. Both sides run in turn, so that other load on the machine affects both equally.

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const quantile = (samples, share) => samples.toSorted((a, b) => a - b)[Math.floor((samples.length - 1) * share)];
export const median = (samples) => (quantile(samples, 0.5) - quantile(samples.map((sample) => -sample), 0.5)) / 2;

/** Each side returns its own time. The first round warms up, and is left out. */
export async function alternate(rounds, ...sides) {
  const samples = sides.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, side] of sides.entries()) {
      const time = await side();
      if (round > 0) samples[index].push(time);
    }
  }
  return samples;
}

export async function repeat(count, work) {
  const results = [];
  for (let index = 0; index < count; index++) results.push(await work(index));
  return results;
}
