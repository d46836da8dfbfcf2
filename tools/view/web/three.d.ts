// three.js is loaded as a classic script, which defines this.
declare const THREE: typeof import("three");
