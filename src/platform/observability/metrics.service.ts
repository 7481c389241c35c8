import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const READ_WITHIN_MS = 3000;

/** Node's own figures. Their observers can never be stopped, so a process has one set. */
const runtime = new Registry();
collectDefaultMetrics({ register: runtime });

/** This process's Prometheus metrics. Names get the prefix `galvan_`. */
@Injectable()
export class MetricsService {
  private readonly registry = new Registry();

  private readonly readings: (() => Promise<void>)[] = [];
  private readonly databaseUp = this.settable(
    'database_up',
    'Whether the figures that come from the database are fresh.',
  );
  private reading: Promise<boolean> | undefined;

  /** A database that is away or slow leaves its figures as they were, and keeps no other back. */
  async text(): Promise<string> {
    this.reading ??= Promise.allSettled(this.readings.map((read) => read()))
      .then((results) => results.every(({ status }) => status === 'fulfilled'))
      .finally(() => (this.reading = undefined));
    const isFresh = await Promise.race([
      this.reading,
      sleep(READ_WITHIN_MS, false, { ref: false }),
    ]);
    this.databaseUp.set(Number(isFresh));
    return Registry.merge([runtime, this.registry]).metrics();
  }

  beforeScrape(read: () => Promise<void>): void {
    this.readings.push(read);
  }

  /** A gauge for `beforeScrape` to set. */
  settable(name: string, help: string, labelNames: string[] = []): Gauge {
    return new Gauge({ name: `galvan_${name}`, help, labelNames, registers: [this.registry] });
  }

  counter(name: string, help: string, labelNames: string[] = []): Counter {
    return new Counter({ name: `galvan_${name}`, help, labelNames, registers: [this.registry] });
  }

  seconds(name: string, help: string, labelNames: string[] = []): Histogram {
    return new Histogram({
      name: `galvan_${name}_seconds`,
      help,
      labelNames,
      registers: [this.registry],
    });
  }

  gauge(name: string, help: string, read: () => number): void {
    new Gauge({
      name: `galvan_${name}`,
      help,
      registers: [this.registry],
      collect() {
        this.set(read());
      },
    });
  }
}
