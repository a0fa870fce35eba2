# frozen_string_literal: true

class ObjectProtocol
  module Ruby
    # Closing a `Tempfile` does not remove it. One that is dropped stays on the disk until the
    # collector happens to run its finalizer, and for good if the process is killed first. A
    # folder from `Dir.mktmpdir`, or a file from `Tempfile.create`, has no finalizer: without a
    # block it stays for good, unless your code removes it.
    #
    # It leaves alone one that is removed or moved later, even in `at_exit`, and a `Tempfile` that
    # something still holds when the run ends.
    #
    #   # bad
    #   Tempfile.open("report") { |file| upload(file) }
    #
    #   # good
    #   Tempfile.create("report") { |file| upload(file) }
    module TempfilesAreRemoved
      RULE = {
        name: "tempfiles_are_removed", title: "Tempfiles are removed",
        advice: "Use Tempfile.create with a block, or call close! in an ensure. Until the " \
                "collector runs, the file stays on the disk."
      }.freeze
      FINDS = "A Tempfile that is dropped with its file, or a temporary folder that is left behind"
      DEFAULT = true
      NEEDS = nil

      FOR_GOOD = "Give it a block, or remove it in an ensure. Nothing else will: it was still on " \
                 "the disk when the process ended."
      # Saved, since a test may stub it.
      EXISTS = File.method(:exist?)

      def self.protocol
        ObjectProtocol.new(*participants.keys, **RULE) do
          creating = the(tempfile).sends(:open).to(file).with(the(:path), any_args).without_block
            .returning(File).when { |sent| creates?(sent) }
          whenever(creating, 0.., before_dropping: the(tempfile)) do
            anyone.sends(:unlink, :delete, :rename).to(file).with(the(:path), any_args)
              .when { |sent| !left_to_the_finalizer?(sent) }.reported_as("never removed")
          end

          creating = tempfile_class.sends(:open).to(file).with(the(:path), any_args).without_block
            .returning(File).when { |sent| creates?(sent) }.described_as { { advice: FOR_GOOD } }
          whenever(creating, 0.., before_exit: the(:path)) do
            anyone.sends(:unlink, :delete, :rename).to(file).with(the(:path), any_args)
              .reported_as("never removed")
          end

          creating = anyone.sends(:mktmpdir).to(dir).without_block.returning(the(:path))
            .described_as { { advice: FOR_GOOD } }
          whenever(creating, 0.., before_exit: the(:path)) do
            anyone.sends(:rmdir).to(dir).with(the(:path)).reported_as("never removed")
          end
        end
      end

      # Dir is bound by name, since it has no `mktmpdir` until tmpdir is required.
      def self.participants
        { tempfile: ObjectProtocol.any_instance_of("Tempfile", optional: true),
          tempfile_class: ObjectProtocol.constant("Tempfile", optional: true),
          dir: ObjectProtocol.constant("Dir", optional: true), file: File }
      end

      # `Tempfile#open` opens the same file again.
      def self.creates?(sent)
        mode = sent.arguments[1]
        Integer === mode && mode.allbits?(File::CREAT)
      end

      # The finalizer's class is inside Tempfile. If it finds no file, then something that we
      # cannot see has taken that away, such as another process.
      def self.left_to_the_finalizer?(sent)
        is_finalizer = Ancestry.names_of(sent.sender).first&.start_with?("Tempfile::")
        is_finalizer && EXISTS.call(sent.arguments.first)
      end
    end
  end
end
