import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

/** Node's own figures. Their observers can never be stopped, so a process has one set. */
const runtime = new Registry();
collectDefaultMetrics({ register: runtime });

/** This process's Prometheus metrics. Names get the prefix `galvan_`. */
@Injectable()
export class Metrics {
  private readonly registry = new Registry();

  text(): Promise<string> {
    return Registry.merge([runtime, this.registry]).metrics();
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
