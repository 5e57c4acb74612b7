import type { VNode } from 'preact';
import { readSaved, save } from './saved.ts';

export function savedTheme(): string {
  return readSaved<string>('localStorage', 'theme') ?? 'system';
}

export function applyTheme(theme: string): void {
  document.documentElement.dataset.theme = theme;
}

export function ThemePicker(): VNode {
  const choose = (theme: string): void => {
    save('localStorage', 'theme', theme);
    applyTheme(theme);
  };
  return (
    <select
      aria-label="Theme"
      value={document.documentElement.dataset.theme}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      <option value="system">System theme</option>
      <option value="light">Light</option>
      <option value="dark">Dark</option>
    </select>
  );
}
