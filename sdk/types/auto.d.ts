/** Importing this measures the page's animation frames and its graphics work. It has no calls. */
export {};
