// Keeps one piece of work going: the one for the settings that were asked for last.

export class Latest {
  /** The settings of the work that is done or under way. */
  private settings: string | null = null;
  private run = new AbortController();

  /** Work that has failed or was stopped starts anew when it is asked for again. */
  start(
    settings: string,
    work: (signal: AbortSignal) => Promise<void>,
    fail: (error: unknown) => void,
  ): void {
    if (this.settings === settings) return;
    this.abandon();
    [this.settings, this.run] = [settings, new AbortController()];
    work(this.run.signal).catch((error: unknown) => {
      this.settings = null;
      fail(error);
    });
  }

  abandon(): void {
    this.run.abort();
    this.settings = null;
  }
}
