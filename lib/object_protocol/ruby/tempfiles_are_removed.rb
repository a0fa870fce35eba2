# frozen_string_literal: true

class ObjectProtocol
  module Ruby
    # Closing a `Tempfile` does not remove it. One that is dropped stays on the disk until the
    # collector happens to run its finalizer, and for good if the process is killed first.
    #
    # It leaves alone one that is removed or moved in a later test, and one that something still
    # holds when the run ends.
    #
    #   # bad
    #   Tempfile.open("report") { |file| upload(file) }
    #
    #   # good
    #   Tempfile.create("report") { |file| upload(file) }
    module TempfilesAreRemoved
      TITLE = "Tempfiles are removed"
      ADVICE = "Use Tempfile.create with a block, or call close! in an ensure. Until the " \
               "collector runs, the file stays on the disk."

      PROTOCOL = ObjectProtocol.new(:tempfile, :file, title: TITLE, advice: ADVICE) do
        creating = the(tempfile).sends(:open).to(file).with(the(:path), any_args)
          .returning(File).when { |sent| creates?(sent) }

        whenever(creating, 0.., before_dropping: the(tempfile)) do
          anyone.sends(:unlink, :delete, :rename).to(file).with(the(:path), any_args)
            .when { |sent| !left_to_the_finalizer?(sent) }.reported_as("never removed")
        end
      end

      class << self
        def bound
          tempfile = ObjectProtocol.any_instance_of("Tempfile", optional: true)
          PROTOCOL.bound_to(tempfile:, file: File)
        end

        # `Tempfile#open` opens the same file again.
        def creates?(sent)
          mode = sent.arguments[1]
          Integer === mode && mode.allbits?(File::CREAT)
        end

        # The finalizer's class is inside Tempfile. If it finds no file, then something that we
        # cannot see has taken that away, such as another process.
        def left_to_the_finalizer?(sent)
          is_finalizer = Kernel === sent.sender && sent.sender.class.name&.start_with?("Tempfile::")
          is_finalizer && File.exist?(sent.arguments.first)
        end
      end
    end
  end
end
