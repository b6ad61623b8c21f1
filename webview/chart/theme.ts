export interface Theme {
  font: string;
  text: string;
  dim: string;
  background: string;
  grid: string;
  frames: string;
  work: string;
  gpu: string;
  hitch: string;
  memory: string;
  budget: string;
  mark: string;
  counter: string;
  focus: string;
}

/** A canvas cannot use CSS variables, so each colour is resolved through an element. base.css has the fallbacks. */
export function readTheme(): Theme {
  const probe = document.body.appendChild(document.createElement('span'));
  const color = (name: string) => {
    probe.style.color = `var(--${name})`;
    return getComputedStyle(probe).color;
  };
  const theme = {
    font: getComputedStyle(probe).fontFamily,
    text: color('text'),
    dim: color('dim'),
    background: color('page'),
    grid: color('grid'),
    frames: color('frames'),
    work: color('work'),
    gpu: color('gpu'),
    hitch: color('hitch'),
    memory: color('memory'),
    budget: color('budget'),
    mark: color('mark'),
    counter: color('counter'),
    focus: color('focus'),
  };
  probe.remove();
  return theme;
}

export function onThemeChange(listener: () => void): () => void {
  const observer = new MutationObserver(listener);
  observer.observe(document.documentElement, { attributeFilter: ['style'] });
  observer.observe(document.body, { attributeFilter: ['class'] });
  return () => observer.disconnect();
}
