import type { LoggerService } from '@nestjs/common';
import { type BaseLogger, type DestinationStream, pino, stdSerializers } from 'pino';
import { Repeats } from './repeats.js';

/** The structured log: one JSON object a line, on standard output. */
export abstract class Log implements Pick<BaseLogger, 'debug' | 'info' | 'warn' | 'error'> {
  abstract debug: BaseLogger['debug'];
  abstract info: BaseLogger['info'];
  abstract warn: BaseLogger['warn'];
  abstract error: BaseLogger['error'];
}

/** Library errors carry request bodies, addresses and clients. Only these fields are logged. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  const { type, message, stack } = stdSerializers.err(error);
  return { type, message, stack, code: 'code' in error ? error.code : undefined };
}

export function createLog(level: string, destination?: DestinationStream): Log {
  const repeats = new Repeats();
  return pino(
    {
      level,
      hooks: {
        logMethod(args, write, severity) {
          if (severity !== this.levels.values.warn) return write.apply(this, args);
          const message = args.find((arg) => typeof arg === 'string') ?? '';
          const admitted = repeats.admit(message, performance.now());
          if (admitted) write.apply(admitted.leftOut > 0 ? this.child(admitted) : this, args);
        },
      },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    destination,
  );
}

/** Nest's own messages: its start-up chatter is debug output, and a failed start is rethrown. */
export function nestLogger(log: Log): LoggerService {
  return {
    log: (message: unknown) => log.debug(String(message)),
    warn: (message: unknown) => log.warn(String(message)),
    error: (message: unknown, ...details: unknown[]) => {
      if (details.at(-1) !== 'ExceptionHandler') log.error({ err: message }, 'Framework error');
    },
  };
}
