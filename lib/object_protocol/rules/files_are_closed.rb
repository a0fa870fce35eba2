# frozen_string_literal: true

# A file, a pipe, a socket or a `Dir` that is dropped while it is open keeps its descriptor until
# the collector happens to run. A busy process can run out of them first, and what was written may
# not have been flushed.
#
# It leaves alone one that is closed in a later test, and one that something still holds when the
# run ends, such as a log. What your code hands to a test is that test's to close.
#
#   # bad
#   File.open(path).read
#
#   # good
#   File.open(path, &:read)
ObjectProtocol.rule(
  :files_are_closed,
  title: "Files are closed",
  finds: "A file, a pipe, a socket or a Dir that is dropped while it is open",
  advice: "Open it with a block, or close it in an ensure. Until the collector " \
          "runs, it holds a descriptor and may not have flushed."
) do
  io = any_instance_of(IO)
  io_class = any_subclass_of(IO)
  socket = any_instance_of("BasicSocket", optional: true)
  socket_class = any_subclass_of("BasicSocket", optional: true)
  tempfile = any_instance_of("Tempfile", optional: true)
  pty = constant("PTY", optional: true)
  gzip = any_instance_of("Zlib::GzipFile", optional: true)
  dir = any_instance_of("Dir")

  # A Tempfile has a rule of its own.
  owns_descriptor = lambda do |sent|
    first, *, options = sent.arguments
    is_borrowed = Hash === options && options[:autoclose] == false
    is_standard_stream = Integer === first && first <= 2 && !(socket_class === sent.receiver)
    !(tempfile === sent.sender) && !is_borrowed && !is_standard_stream
  end

  # A socket that is closed only for writing still has its descriptor.
  lets_go = ->(sent) { sent.name == :autoclose= ? !sent.arguments[0] : !(socket === sent.receiver) }

  openings = [
    anyone.sends(:new, :open, :for_fd, :popen).to(io_class).without_block.returning(the(io))
      .when(&owns_descriptor),
    anyone.sends(:open).to(any_instance_of(Kernel)).without_block.returning(the(io))
      .when(&owns_descriptor),
    anyone.sends(:dup).to(io).returning(the(io)),
    anyone.sends(:accept, :accept_nonblock, :recv_io).to(socket).returning(the(io)),
    anyone.sends(:accept, :accept_nonblock).to(socket).returning([the(io), anything])
  ]
  [[the(io), anything], [anything, the(io)]].each do |pair|
    openings << anyone.sends(:pipe).to(io_class).without_block.returning(pair)
    openings << anyone.sends(:pair, :socketpair).to(socket_class).without_block.returning(pair)
    openings << anyone.sends(:open).to(pty).without_block.returning(pair)
    openings << anyone.sends(:spawn).to(pty).without_block.returning([*pair, anything])
  end

  openings.each do |opening|
    whenever(opening, 0.., before_dropping: the(io)) do
      one_of do
        anyone.sends(:close, :close_read).to(the(io)).reported_as("never closed")
        anyone.sends(:close_write, :autoclose=).to(the(io)).when(&lets_go)
      end
    end
  end

  # These open their file without a message, and hand it over by `finish` or `to_io`.
  gzip_class = any_subclass_of("Zlib::GzipFile", optional: true)
  unzipping = anyone.sends(:open).to(gzip_class).without_block.returning(the(gzip))
  whenever(unzipping, 0.., before_dropping: the(gzip)) do
    anyone.sends(:close, :finish, :to_io).to(the(gzip)).reported_as("never closed")
  end

  # `Dir.children` and its kin send `open` to Dir, and then close without a message.
  listing = anyone.sends(:new, :open).to(constant("Dir")).without_block.returning(the(dir))
    .when { |sent| !sent.receiver.equal?(sent.sender) }
  whenever(listing, 0.., before_dropping: the(dir)) do
    anyone.sends(:close).to(the(dir)).reported_as("never closed")
  end
end
