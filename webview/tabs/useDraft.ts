import { useEffect, useRef, useState } from 'preact/hooks';
import type { Control, ControlValue } from '../../protocol/messages';
import { post } from '../store';

/** A drag sends its latest value this often. */
const sendEveryMs = 50;

/** The value that the user chose is shown for this long, while the game answers. After that the game's value is shown. */
const answerWithinMs = 500;

/** The value to show for a control, and a function that asks the game for another. */
export function useDraft({
  name,
  value,
}: Control): [shown: ControlValue | undefined, set: (value: ControlValue) => void] {
  const [draft, setDraft] = useState<{ value: ControlValue }>();
  const outbox = useRef<{ timer?: number; value?: ControlValue }>({}).current;

  useEffect(() => {
    const timer = draft && setTimeout(() => setDraft(undefined), answerWithinMs);
    return () => clearTimeout(timer);
  }, [draft]);

  const sendLatest = () => {
    outbox.timer = undefined;
    if (outbox.value === undefined) return;
    post({ type: 'command', command: { type: 'set', name, value: outbox.value } });
    outbox.value = undefined;
    outbox.timer = setTimeout(sendLatest, sendEveryMs);
  };
  const set = (wanted: ControlValue) => {
    setDraft({ value: wanted });
    outbox.value = wanted;
    if (outbox.timer === undefined) sendLatest();
  };
  return [draft ? draft.value : value, set];
}
