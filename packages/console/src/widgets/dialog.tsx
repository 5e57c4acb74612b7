/** The browser's modal dialog, which holds the focus, closes on Escape, and then gives the focus back. */
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface DialogProps {
  readonly title: string;
  readonly children: ComponentChildren;
  readonly onClose: () => void;
  /** Without one there is only a button to close it. */
  readonly submit?: { readonly label: string; readonly run: (form: FormData) => void };
}

export function Dialog({ title, children, onClose, submit }: DialogProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <form method="dialog" onSubmit={(event) => submit?.run(new FormData(event.currentTarget))}>
        <h2>{title}</h2>
        {children}
        <div class="bar end">
          <button type="button" onClick={() => dialog.current?.close()}>
            {submit ? 'Cancel' : 'Close'}
          </button>
          {submit && (
            <button type="submit" class="primary">
              {submit.label}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}
