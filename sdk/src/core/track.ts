import type { Counter, Track, Zone } from '../../types/index';
import { maxCounters, maxNameLength, maxZoneNames } from '../../../protocol/limits';
import { idleTrack } from './disabled';
import type { CounterState, TrackTimer } from './trackTimer';

export function toName(name: string): string {
  return String(name).slice(0, maxNameLength);
}

/** Name ids from here up are counters'. */
const firstCounterId = maxZoneNames + 1;

function addCounter({ counters, writer }: TrackTimer, name: string): CounterState {
  const state: CounterState = { id: firstCounterId + counters.length, value: NaN, resetTo: NaN };
  counters.push(state);
  writer.text(state.id, toName(name));
  return state;
}

/** Heap use is read a few times a second, and goes out with the next frame only. */
export function addHeapCounter(timer: TrackTimer): (bytes: number) => void {
  const state = addCounter(timer, 'heap MB');
  return (bytes) => {
    state.value = Math.round(bytes / 1e4) / 100;
    timer.liveCounters = timer.counters.length;
  };
}

/** The calls of a track. Each works apart from its object. */
export function createTrack(timer: TrackTimer): Track {
  const { writer, counters } = timer;
  const zones = new Map<string, Zone>();
  const counterHandles = new Map<string, Counter>();
  const frame = () => timer.frame();
  const refuse = <Handle>(idle: Handle) => {
    writer.warn('Too many zone or counter names.');
    return idle;
  };

  return {
    frame,
    begin: frame,
    end: () => timer.end(),
    record: (whenMs, durationMs) => timer.record(whenMs, durationMs),
    pause: () => timer.pause(),
    mark: (label) => writer.send({ type: 'mark', when: timer.streamNs(), label: toName(label) }),

    zone(name) {
      let zone = zones.get(name);
      if (zone) return zone;
      if (zones.size >= maxZoneNames) return refuse(idleTrack.zone(name));
      const id = zones.size + 1;
      const begin = () => timer.beginZone(id);
      const end = () => timer.endZone(id);
      zone = {
        begin,
        end,
        measure(fn) {
          begin();
          try {
            return fn();
          } finally {
            end();
          }
        },
      };
      zones.set(name, zone);
      writer.text(id, toName(name));
      // The text of a stack is the one form that every runtime has. Its second line is the caller.
      const caller = [...String(Error().stack).matchAll(/(?:at (?:.*? \()?|@)(.+):(\d+):(\d+)\)?$/gm)].at(1);
      if (caller) {
        const site = { name: '', url: caller[1], line: +caller[2], column: +caller[3] };
        writer.send({ type: 'zone', name: toName(name), site }, String(id));
      }
      return zone;
    },

    counter(name) {
      let counter = counterHandles.get(name);
      if (counter) return counter;
      if (counters.length >= maxCounters) return refuse(idleTrack.counter(name));
      const state = addCounter(timer, name);
      counter = {
        set(value) {
          state.value = +value;
          state.resetTo = undefined;
          timer.liveCounters = counters.length;
        },
        add(amount = 1) {
          state.value = (state.value || 0) + +amount;
          if (state.resetTo !== undefined) state.resetTo = 0;
          timer.liveCounters = counters.length;
        },
      };
      counterHandles.set(name, counter);
      return counter;
    },
  };
}
