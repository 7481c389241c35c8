import { Injectable } from '@nestjs/common';
import { CatalogService, decorator, type DecoratorFor, Marks } from './catalog.service.js';
import type { Feature } from './feature.js';

type Listener<Args extends unknown[], Result> = (...args: Args) => Result | Promise<Result>;

/** A place where later modules join in, without the earlier one importing them. */
export class Hook<Args extends unknown[], Result = void> {
  readonly marks = new Marks<Listener<Args, Result>>();
  readonly bound = new WeakMap<HooksService, BoundListener<Args, Result>[]>();
}

export interface BoundListener<Args extends unknown[], Result> {
  readonly feature: Feature;
  readonly call: Listener<Args, Result>;
}

export function On<Args extends unknown[], Result>(
  hook: Hook<Args, Result>,
): DecoratorFor<Listener<Args, Result>> {
  return decorator((prototype, method) => hook.marks.add(prototype, method));
}

@Injectable()
export class HooksService {
  constructor(private readonly catalog: CatalogService) {}

  listeners<Args extends unknown[], Result>(
    hook: Hook<Args, Result>,
  ): readonly BoundListener<Args, Result>[] {
    let listeners = hook.bound.get(this);
    if (!listeners) {
      listeners = this.catalog
        .find(hook.marks)
        .map(({ feature, instance, entry }) => ({ feature, call: entry.bind(instance) }));
      hook.bound.set(this, listeners);
    }
    return listeners;
  }

  /** Calls the listeners one after another. One that throws stops the rest, and the caller. */
  async run<Args extends unknown[], Result>(
    hook: Hook<Args, Result>,
    ...args: Args
  ): Promise<Result[]> {
    const results: Result[] = [];
    for (const { call } of this.listeners(hook)) results.push(await call(...args));
    return results;
  }
}
