// The page's files are joined into one script. This declares what the files that have types
// use from those that have none, for the check in tsconfig.json.

declare function $(id: "definition"): HTMLDialogElement;
declare function $(id: string): HTMLElement;
declare function element(tag: string, className?: string, ...children: (Node | string)[]): HTMLElement;
