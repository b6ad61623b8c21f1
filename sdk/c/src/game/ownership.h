// Which thread writes to a track. A thread keeps its track until it exits, with one exception: the game's
// track follows the game's loop to another thread, once the first has made no call for a while.

enum {
  // How long a thread that runs frames waits for the owner of the game's track to make a call.
  FST_HANDOVER_AFTER_MS = 250,
  // A thread whose bids the owner has refused this often runs beside the game's loop, and is not its
  // successor.
  FST_MOST_REFUSED_BIDS = 8,
  // Set in a track's `owner` while another thread bids for the track.
  FST_BID = 1
};

static fst_int fst_token_of(const fst_caller *caller) {
  return (fst_int)(uintptr_t)caller;
}

// Makes the track the caller's if its `owner` is still `last_owner`, which is 0 for a free track.
static bool fst_take_track(fst_caller *caller, fst_track *track, fst_int last_owner) {
  if (fst_load(&track->owner) != last_owner || !fst_replace(&track->owner, last_owner, fst_token_of(caller)))
    return false;
  // Each track has handles of its own, so a zone that ends on another thread is ignored.
  if (!track->first_zone) track->first_zone = (fst_int)(track - fst_tracks + 1) << 56;
  fst_clear_frame(track);
  track->announced_in = 0;
  fst_store(&track->calls_under_way, 0);
  caller->track = track;
  caller->bid_at = caller->refused_bids = 0;
  if (track == FST_GAME) fst_call_game();
  return true;
}

static void fst_leave_track(fst_track *track) {
  fst_store(&track->calls_under_way, fst_load(&track->calls_under_way) - 1);
}

// Gives the caller's track, which is the caller's for certain until fst_leave_track(), or NULL if it has
// none. A bid is so old by the time that it can win that the bidder sees this call under way, or else this
// call sees the bid. So the usual call needs no atomic exchange.
static inline fst_track *fst_enter_track(fst_caller *caller) {
  fst_track *track = caller ? caller->track : NULL;
  if (!track) return NULL;
  fst_int token = fst_token_of(caller);
  if ((fst_load(&track->owner) & ~(fst_int)FST_BID) == token) {
    fst_store(&track->calls_under_way, fst_load(&track->calls_under_way) + 1);
    if (fst_load(&track->owner) == token || fst_replace(&track->owner, token | FST_BID, token)) return track;
    fst_leave_track(track);
  }
  return caller->track = NULL;
}

static void fst_abandon_frame(fst_track *track) {
  bool was_paused = fst_exchange(&track->start, FST_PAUSED) == FST_PAUSED;
  if (track == FST_GAME && !was_paused) fst_write_event(track, FST_PAUSE, 0, 0);
}

// For a thread that begins a frame and has no track.
static void fst_bid_for_game_track(fst_caller *caller) {
  if (fst_take_track(caller, FST_GAME, 0)) return;
  fst_int owner = fst_load(&FST_GAME->owner), now = fst_now();
  if (caller->bid_at && !(owner & FST_BID)) caller->bid_at = 0, caller->refused_bids++;
  if (caller->refused_bids >= FST_MOST_REFUSED_BIDS) {
    fst_warn(FST_UNNAMED_THREAD);
  } else if (!caller->bid_at) {
    if (owner && fst_replace(&FST_GAME->owner, owner, owner | FST_BID)) caller->bid_at = now;
  } else {
    // An owner that has paused its frames has said that it is done with them.
    fst_int patience_ms = fst_load(&FST_GAME->start) == FST_PAUSED ? 1 : FST_HANDOVER_AFTER_MS;
    bool is_due = now - caller->bid_at >= patience_ms * FST_MS && !fst_load(&FST_GAME->calls_under_way);
    if (is_due && fst_take_track(caller, FST_GAME, owner)) fst_abandon_frame(FST_GAME);
  }
}

static void fst_release_caller(void *exiting) {
  fst_caller *caller = fst_own_caller();
  // Windows also calls this for other threads, from the thread that exits the process.
  if (!caller || caller != exiting) return;
  fst_restore_own_thread();
  fst_track *track = fst_enter_track(caller);
  if (track) {
    fst_abandon_frame(track);
    fst_leave_track(track);
    fst_store(&track->owner, 0);
  }
  caller->track = NULL;
  fst_free_caller(caller);
}
