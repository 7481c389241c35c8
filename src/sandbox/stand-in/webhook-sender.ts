const KEPT_EVENTS = 5000;

/** Sends a service's webhooks. It tries once: a test delivers again, or leaves an event missed. */
export class WebhookSender<Event extends { id: string }> {
  /** Where events go. */
  endpoint: string | undefined;
  readonly events: Event[] = [];
  private held: Event[] | undefined;
  private sending: Promise<unknown> = Promise.resolve();

  /** `sign` gives the headers for a body. */
  constructor(readonly sign: (body: string, id: string) => Record<string, string>) {}

  /** The event is copied, so that it shows things as they were. */
  emit(current: Event): void {
    const event = structuredClone(current);
    if (this.events.push(event) > KEPT_EVENTS) this.events.shift();
    if (this.held) this.held.push(event);
    else this.sending = this.sending.then(() => this.deliver(event)).catch(() => undefined);
  }

  /** Returns the events that the work causes, instead of sending them. */
  async withhold(work: () => unknown): Promise<Event[]> {
    const held: Event[] = [];
    this.held = held;
    try {
      await work();
    } finally {
      this.held = undefined;
    }
    return held;
  }

  /** Returns the status of the answer. */
  async deliver(event: Event): Promise<number> {
    if (!this.endpoint) throw new Error('No webhook endpoint is set.');
    const body = JSON.stringify(event, null, 2);
    const headers = { 'content-type': 'application/json', ...this.sign(body, event.id) };
    const response = await fetch(this.endpoint, { method: 'POST', headers, body });
    await response.arrayBuffer();
    return response.status;
  }

  /** Waits until everything emitted so far has been sent. */
  async flush(): Promise<void> {
    await this.sending;
  }
}
