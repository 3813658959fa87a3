/** Numbers and hints as people read them. */

export function sized(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), units.length - 1);
  return `${(bytes / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${units[power]}`;
}

/** The command that does `action` to a job, with the flags that it needs to find the same stack. */
export function jobsCommandLine(
  action: string,
  id: string,
  { stack, profile, region }: { stack?: string; profile?: string; region?: string },
): string {
  const flags = Object.entries({ stack, profile, region }).flatMap(([name, value]) =>
    value ? [`--${name}`, value] : [],
  );
  return ["geofan jobs", action, id, ...flags].join(" ");
}
