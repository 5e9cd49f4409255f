/** How much of a failure is shown. */
export interface Limits {
  /** Lines of a diff, and of a message. */
  lines: number;
  /** Characters of a value in a headline. */
  headline: number;
  /** Characters of a value in a `where` line or a row of a diff. */
  value: number;
  /** Characters of one line of a message. */
  text: number;
  whereLines: number;
  /** Lines of one listing. */
  listing: number;
  /** Ends the line that says that something was cut. */
  advice: string;
}

export const BRIEF: Limits = {
  lines: 50,
  headline: 80,
  value: 120,
  text: 500,
  whereLines: 12,
  listing: 20,
  advice: '; -vv shows more',
};

export const FULL: Limits = {
  lines: 200,
  headline: 160,
  value: 400,
  text: 2000,
  whereLines: 60,
  listing: 60,
  advice: '',
};
