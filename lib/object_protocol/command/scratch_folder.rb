# frozen_string_literal: true

class ObjectProtocol
  module Command
    # The temporary folder through which the command and the processes of the tests talk. It has
    # `preload.rb`, the settings and the journal.
    class ScratchFolder
      # Not `Dir.mktmpdir`, whose libraries take as long to load as a thousand quick tests to watch.
      def self.open
        folder = new
        yield folder
      ensure
        folder&.remove
      end

      attr_reader :path

      def initialize
        @path = "#{parent}/object_protocol-#{Random.urandom(8).unpack1("H*")}"
        explaining { Dir.mkdir(path, 0o700) }
      end

      def preload = "#{path}/preload.rb"

      def prepare(settings)
        explaining do
          File.binwrite(preload, File.binread("#{__dir__}/preload.rb"))
          File.binwrite("#{path}/settings", Marshal.dump(settings))
          File.binwrite(proof, "")
          @journal = File.open("#{path}/#{Findings::Journal::FILE}", "w+b")
        end
      end

      # The journal is open already, so it can be read even if the folder has been removed.
      def results
        journal = Findings::Journal.new.read(@journal)
        journal.look_on_disk { |left| File.exist?(left) }
        results = journal.results
        results.gaps.replace(results.gaps | [Findings::Journal::FULL]) unless File.exist?(proof)
        results
      end

      def remove
        @journal&.close
        Dir.each_child(path) { |name| File.unlink("#{path}/#{name}") }
        Dir.rmdir(path)
      rescue SystemCallError
        nil
      end

      private

      def proof = "#{path}/#{Findings::Journal::PROOF_OF_WHOLENESS}"

      def parent
        chosen = ENV.values_at("TMPDIR", "TMP", "TEMP").compact.reject(&:empty?)
        usable = chosen.map { |folder| Paths.expand(folder, Dir.pwd) }.find do |folder|
          fits_rubyopt?(folder) && File.directory?(folder) && File.writable?(folder)
        end
        usable || "/tmp"
      end

      # RUBYOPT has no way to quote a space, and Bundler refuses bytes in it that are not text.
      def fits_rubyopt?(folder)
        !folder.b.match?(/\s/) && folder.dup.force_encoding("locale").valid_encoding?
      end

      def explaining
        yield
      rescue SystemCallError => e
        raise UsageError, "the temporary folder #{File.dirname(path)} cannot be used: " \
                          "#{e.class.new.message}. Make room there, or set TMPDIR to another."
      end
    end
  end
end
