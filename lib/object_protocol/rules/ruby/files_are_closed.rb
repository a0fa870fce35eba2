# frozen_string_literal: true

class ObjectProtocol
  module Ruby
    # A file, a pipe, a socket or a `Dir` that is dropped while it is open keeps its descriptor
    # until the collector happens to run. A busy process can run out of them first, and what was
    # written may not have been flushed.
    #
    # It leaves alone one that is closed in a later test, and one that something still holds when
    # the run ends, such as a log. What your code hands to a test is that test's to close. It
    # does not see `Kernel#open`, since it would have to watch every object.
    #
    #   # bad
    #   File.open(path).read
    #
    #   # good
    #   File.open(path, &:read)
    module FilesAreClosed
      RULE = {
        name: "files_are_closed", title: "Files are closed",
        advice: "Open it with a block, or close it in an ensure. Until the collector runs, it " \
                "holds a descriptor and may not have flushed."
      }.freeze
      FINDS = "A file, a pipe, a socket or a Dir that is dropped while it is open"
      DEFAULT = true
      NEEDS = nil

      def self.protocol
        ObjectProtocol.new(*participants.keys, **RULE) do
          openings = [
            anyone.sends(:new, :open, :for_fd, :popen).to(io_class).without_block
              .returning(the(io)).when { |sent| owns_descriptor?(sent) },
            anyone.sends(:dup).to(io).returning(the(io)),
            anyone.sends(:pipe).to(io_class).without_block.returning([the(io), anything]),
            anyone.sends(:pipe).to(io_class).without_block.returning([anything, the(io)]),
            anyone.sends(:accept, :accept_nonblock, :recv_io).to(socket).returning(the(io)),
            anyone.sends(:accept, :accept_nonblock).to(socket).returning([the(io), anything]),
            anyone.sends(:open).to(pty).without_block.returning([the(io), anything]),
            anyone.sends(:open).to(pty).without_block.returning([anything, the(io)]),
            anyone.sends(:spawn).to(pty).without_block.returning([the(io), anything, anything]),
            anyone.sends(:spawn).to(pty).without_block.returning([anything, the(io), anything])
          ]
          # A class that is bound by itself is not among the objects of io_class.
          [socket_class, unix_socket_class].each do |maker|
            openings << anyone.sends(:new, :open, :for_fd).to(maker).without_block
              .returning(the(io))
            openings << anyone.sends(:pair, :socketpair).to(maker).without_block
              .returning([the(io), anything])
            openings << anyone.sends(:pair, :socketpair).to(maker).without_block
              .returning([anything, the(io)])
          end

          openings.each do |opening|
            whenever(opening, 0.., before_dropping: the(io)) do
              one_of do
                anyone.sends(:close, :close_read).to(the(io)).reported_as("never closed")
                anyone.sends(:close_write, :autoclose=).to(the(io)).when { |sent| lets_go?(sent) }
              end
            end
          end

          # These open their file without a message, and hand it over by `finish` or `to_io`.
          [gzip_reader_class, gzip_writer_class].each do |maker|
            opening = anyone.sends(:open).to(maker).without_block.returning(the(gzip))
            whenever(opening, 0.., before_dropping: the(gzip)) do
              anyone.sends(:close, :finish, :to_io).to(the(gzip)).reported_as("never closed")
            end
          end

          # `Dir.children` and its kin send `open` to Dir, and then close without a message.
          listing = anyone.sends(:new, :open).to(dir_class).without_block.returning(the(dir))
            .when { |sent| !sent.receiver.equal?(sent.sender) }
          whenever(listing, 0.., before_dropping: the(dir)) do
            anyone.sends(:close).to(the(dir)).reported_as("never closed")
          end
        end
      end

      def self.participants
        { io: ObjectProtocol.any_instance_of(IO),
          io_class: ObjectProtocol.any_instance_of(IO.singleton_class),
          socket: ObjectProtocol.any_instance_of("BasicSocket", optional: true),
          socket_class: ObjectProtocol.constant("Socket", optional: true),
          unix_socket_class: ObjectProtocol.constant("UNIXSocket", optional: true),
          pty: ObjectProtocol.constant("PTY", optional: true),
          gzip: ObjectProtocol.any_instance_of("Zlib::GzipFile", optional: true),
          gzip_reader_class: ObjectProtocol.constant("Zlib::GzipReader", optional: true),
          gzip_writer_class: ObjectProtocol.constant("Zlib::GzipWriter", optional: true),
          dir: ObjectProtocol.any_instance_of(Dir), dir_class: Dir }
      end

      # A Tempfile has a rule of its own.
      def self.owns_descriptor?(sent)
        return false if Ancestry.names_of(sent.sender).include?("Tempfile")

        first, *, options = sent.arguments
        return false if Hash === options && options[:autoclose] == false

        is_standard_stream = Integer === first && first <= 2
        !is_standard_stream || Ancestry.names_above(sent.receiver).include?("BasicSocket")
      end

      # A socket that is closed only for writing still has its descriptor.
      def self.lets_go?(sent)
        return !sent.arguments.first if sent.name == :autoclose=

        !Ancestry.names_of(sent.receiver).include?("BasicSocket")
      end
    end
  end
end
