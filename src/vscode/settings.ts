import * as vscode from 'vscode';
import type { UnitOverrides } from '../frames/stream/plainUnits';
import { units } from '../frames/units';
import type { ClientOptions } from '../statsClient';

export type Switch = 'autoConnect' | 'showOnStart' | 'sampleStacks' | 'annotations' | 'reapplyControls';

const section = 'frameStats';

function read(key: string): unknown {
  return vscode.workspace.getConfiguration(section).get(key);
}

export function isOn(key: Switch): boolean {
  return read(key) === true;
}

/** Changes the workspace's setting if there is one, since that would hide a change to the user's. */
export async function toggle(key: Switch): Promise<void> {
  const configuration = vscode.workspace.getConfiguration(section);
  const isGlobal = configuration.inspect(key)?.workspaceValue === undefined;
  await configuration.update(key, !isOn(key), isGlobal);
}

export function targetFps(): number | undefined {
  const fps = read('targetFps');
  return typeof fps === 'number' && fps > 0 ? fps : undefined;
}

export function unitOverrides(): UnitOverrides {
  const unit = (key: string) => units.find((known) => known === read(key));
  return { whenUnit: unit('whenUnit'), durationUnit: unit('durationUnit') };
}

/** Throws, with a message for the user, if the port is not one. */
export function clientOptions(): ClientOptions {
  const [host, port] = [read('host'), read('port')];
  const isPort = typeof port === 'number' && Number.isInteger(port) && port > 0 && port < 65536;
  if (port && !isPort) {
    throw new RangeError(
      `frameStats.port is ${JSON.stringify(port)}. Set it to a number from 1 to 65535, or remove it.`,
    );
  }
  return {
    host: typeof host === 'string' ? host.trim() : undefined,
    ports: isPort ? [port] : undefined,
    ...unitOverrides(),
  };
}

export function onChange(keys: string[], listener: () => void): vscode.Disposable {
  return vscode.workspace.onDidChangeConfiguration((event) => {
    if (keys.some((key) => event.affectsConfiguration(`${section}.${key}`))) listener();
  });
}
