static struct sockaddr_in fst_loopback(int port) {
  struct sockaddr_in address;
  memset(&address, 0, sizeof address);
  address.sin_family = AF_INET;
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  address.sin_port = htons((uint16_t)port);
  return address;
}

static void fst_turn_on(fst_socket handle, int level, int option) {
  int on = 1;
  setsockopt(handle, level, option, (const char *)&on, sizeof on);
}

// Gives the port that it listens on, or 0. Port 0 asks for any.
static int fst_listen(int port, fst_socket *listener) {
  struct sockaddr_in address = fst_loopback(port);
  fst_address_length length = sizeof address;
  fst_socket handle = socket(AF_INET, SOCK_STREAM, 0);
  if (handle == FST_NO_SOCKET) return 0;
  fst_tame_socket(handle);
  fst_turn_on(handle, SOL_SOCKET, FST_BIND_OPTION);
  if (bind(handle, (struct sockaddr *)&address, length) != 0 || listen(handle, FST_MAX_VIEWERS) != 0 ||
      getsockname(handle, (struct sockaddr *)&address, &length) != 0) {
    fst_close_socket(handle);
    return 0;
  }
  *listener = handle;
  return ntohs(address.sin_port);
}

static fst_socket fst_connect(int port) {
  struct sockaddr_in address = fst_loopback(port);
  fst_socket handle = socket(AF_INET, SOCK_STREAM, 0);
  if (handle == FST_NO_SOCKET || connect(handle, (struct sockaddr *)&address, sizeof address) == 0)
    return handle;
  fst_close_socket(handle);
  return FST_NO_SOCKET;
}

// Unlike closing, this reaches the peer even if a forked child holds the socket too.
static void fst_end_output(fst_socket handle) {
  const int output = 1; // SHUT_WR, and Windows' SD_SEND.
  shutdown(handle, output);
}
