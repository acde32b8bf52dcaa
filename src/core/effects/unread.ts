export function describeUnread({ subject, error }: { subject: string; error: Error }): string {
  return `Could not read ${subject}. ${error.message}`;
}
