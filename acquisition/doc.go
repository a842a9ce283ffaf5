// Package acquisition takes samples from devices into the library.
//
// A [Recorder] connects to one or several [Device] values and moves through three states:
//
//	Connect ─▶ Initializing ─first samples─▶ Waiting ─Capture─▶ Capturing
//	                ▲─────────── Reset ─────────┘ ▲──── Stop ───────┘
//
// It never waits for whoever uses it. A window polls [Recorder.Status] and [Recorder.Pull] on its
// own tick; a program without one calls [Recorder.Record]. Whatever goes wrong with a link, a
// device or the disk, what was received is kept, and what happened becomes a notice and a warning
// in the trial.
//
// A [Server] is the other end of a link: it serves the simulator, or replays a recording.
package acquisition
