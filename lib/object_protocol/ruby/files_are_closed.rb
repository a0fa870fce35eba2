# frozen_string_literal: true

class ObjectProtocol
  module Ruby
    # A file, a pipe, a socket or a `Dir` that is dropped while it is open keeps its descriptor
    # until the collector happens to run. A busy process can run out of them first, and what was
    # written may not have been flushed.
    #
    # It leaves alone one that is closed in a later test, and one that something still holds when
    # the run ends, such as a log. It does not see a bare `open`, which is a private method.
    #
    #   # bad
    #   File.open(path).read
    #
    #   # good
    #   File.open(path, &:read)
    module FilesAreClosed
      TITLE = "Files are closed"
      ADVICE = "Open it with a block, or close it in an ensure. Until the collector runs, it " \
               "holds a descriptor and may not have flushed."
      NAMES = %i[io io_class server socket_class unix_socket_class dir dir_class].freeze

      # These send `open`, and then close the folder without a message.
      READING_A_DIR = %w[foreach entries children each_child].freeze

      PROTOCOL = ObjectProtocol.new(*NAMES, title: TITLE, advice: ADVICE) do
        must_close = lambda do |opening|
          whenever(opening, 0.., before_dropping: the(io)) do
            one_of do
              anyone.sends(:close, :close_read).to(the(io)).reported_as("never closed")
              anyone.sends(:close_write, :autoclose=).to(the(io)).when { |sent| lets_go?(sent) }
            end
          end
        end
        opening = anyone.sends(:new, :open, :for_fd, :popen).to(io_class).without_block
        must_close.call(opening.returning(the(io)).when { |sent| owns_descriptor?(sent) })
        must_close.call(anyone.sends(:dup).to(io).returning(the(io)))

        accepting = %i[accept accept_nonblock]
        must_close.call(anyone.sends(*accepting).to(server).returning(the(io)))
        must_close.call(anyone.sends(*accepting).to(server).returning([the(io), anything]))

        [[the(io), anything], [anything, the(io)]].each do |ends|
          pairings = [anyone.sends(:pipe).to(io_class),
                      anyone.sends(:pair, :socketpair).to(socket_class),
                      anyone.sends(:pair, :socketpair).to(unix_socket_class)]
          pairings.each { |pairing| must_close.call(pairing.without_block.returning(ends)) }
        end

        listing = anyone.sends(:new, :open).to(dir_class).without_block.returning(the(dir))
          .when { !reading_a_dir? }
        whenever(listing, 0.., before_dropping: the(dir)) do
          anyone.sends(:close).to(the(dir)).reported_as("never closed")
        end
      end

      class << self
        def bound
          PROTOCOL.bound_to(
            io: ObjectProtocol.any_instance_of(IO),
            io_class: ObjectProtocol.any_instance_of(IO.singleton_class),
            server: ObjectProtocol.any_instance_of("BasicSocket", optional: true),
            socket_class: ObjectProtocol.constant("Socket", optional: true),
            unix_socket_class: ObjectProtocol.constant("UNIXSocket", optional: true),
            dir: ObjectProtocol.any_instance_of(Dir), dir_class: Dir
          )
        end

        # A Tempfile has a rule of its own.
        def owns_descriptor?(sent)
          return false if tempfile?(sent.sender)

          first, *, options = sent.arguments
          return false if Hash === options && options[:autoclose] == false

          socket?(sent.receiver) || !(Integer === first && first <= 2)
        end

        # A socket that is closed only for writing still has its descriptor.
        def lets_go?(sent)
          return !sent.arguments.first if sent.name == :autoclose=

          !socket?(sent.receiver.class)
        end

        def reading_a_dir?
          labels = caller_locations(1, 12).map(&:base_label)
          opening = labels.index("open")
          opening && READING_A_DIR.include?(labels[opening + 1])
        end

        private

        def tempfile?(object) = loaded?(:Tempfile) && ::Tempfile === object

        def socket?(klass) = loaded?(:BasicSocket) && klass <= ::BasicSocket

        def loaded?(name) = Object.const_defined?(name) && !Object.autoload?(name)
      end
    end
  end
end
