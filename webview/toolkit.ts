/** The only file that imports the toolkit, which its makers no longer maintain. */
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeCheckbox,
  vsCodeDropdown,
  vsCodeOption,
} from '@vscode/webview-ui-toolkit';
import type { HTMLAttributes } from 'preact';

provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeCheckbox(), vsCodeDropdown(), vsCodeOption());

type ToolkitProps<Own> = HTMLAttributes<HTMLElement & Own> & Partial<Own> & { disabled?: boolean };

declare module 'preact' {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- JSX elements can be declared no other way.
  namespace JSX {
    interface IntrinsicElements {
      'vscode-button': ToolkitProps<{ appearance: 'primary' | 'secondary' | 'icon' }>;
      'vscode-checkbox': ToolkitProps<{ checked: boolean }>;
      'vscode-dropdown': ToolkitProps<{ value: string }> & { position: 'below' };
      'vscode-option': ToolkitProps<{ value: string; selected: boolean }>;
    }
  }
}
