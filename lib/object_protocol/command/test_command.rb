# frozen_string_literal: true

class ObjectProtocol
  module Command
    # Runs the project's tests, with their own input, output and signals.
    class TestCommand
      SPRING_IN_A_LINE = %r{(?:\A|(?<=[;&|] )|(?<=[;&|]))(?:bundle exec |\S*/)?spring (\w+)}

      # The words of the command that a project such as this one usually has.
      def self.usual
        bundler = File.exist?("Gemfile") ? %w[bundle exec] : []
        return [*bundler, "rspec"] if Dir.glob("spec/**/*_spec.rb").any?
        return %w[bin/rails test] if File.exist?("bin/rails") && File.directory?("test")
        return [*bundler, "rake", "test"] if File.exist?("Rakefile") && File.directory?("test")
        return [*bundler, "cucumber"] if Dir.glob("features/**/*.feature").any?

        if Dir.glob("test/**/{*_test,test_*}.rb").any?
          return [*bundler, "ruby", "-Ilib", "-Itest", "-e",
                  'Dir.glob("./test/**/{*_test,test_*}.rb") { |file| require file }']
        end

        raise UsageError, "found no tests here. Run it in the project's folder, or give the " \
                          "test command, as in: object_protocol check bundle exec rspec"
      end

      # It runs in the folder. The words are kept as bytes, since a path among them may have any.
      def initialize(words, folder)
        @folder = folder.b
        @words = without_spring(words.map(&:b))
        @was_interrupted = false
      end

      def interrupted? = @was_interrupted

      # Says whether it succeeded.
      def run(environment)
        @pid = start(environment)
        earlier = %w[INT TERM HUP].to_h { |signal| [signal, trap(signal) { pass_on(signal) }] }
        _, status = Process.wait2(@pid)
        @pid = nil
        @was_interrupted ||= status.signaled?
        status.success? == true && !interrupted?
      ensure
        earlier&.each { |signal, handler| trap(signal, handler) }
      end

      private

      # Spring's binstubs heed DISABLE_SPRING, but its own command does not.
      def without_spring(words)
        if words.one?
          return [words.first.gsub(SPRING_IN_A_LINE) { runner(Regexp.last_match(1)).join(" ") }]
        end

        case words
        in [/bundle\z/, "exec", "spring", name, *rest] then [*words.first(2), name, *rest]
        in [%r{(\A|/)spring\z}, name, *rest] then [*runner(name), *rest]
        else words
        end
      end

      # The words that start what Spring would have.
      def runner(name)
        return ["bin/#{name}"] if File.executable?("#{@folder}/bin/#{name}")

        File.exist?("#{@folder}/Gemfile") ? ["bundle", "exec", name] : [name]
      end

      # One word is a whole command line in quotes, unless a file has that name.
      def start(environment)
        program, *arguments = @words
        is_line = arguments.empty? && !File.exist?(File.absolute_path(program, @folder))
        Process.spawn(environment, is_line ? program : [program, program], *arguments,
                      chdir: @folder)
      rescue SystemCallError => e
        raise UsageError, "the test command #{program} cannot be run: #{e.class.new.message}. " \
                          "Check its spelling, or put bundle exec before it."
      end

      # A terminal sends Ctrl-C to the tests too, and they would take a second for "stop at once".
      # Whoever else sends it may have sent it to both, so the tests get a moment to end.
      def pass_on(signal)
        @was_interrupted = true
        return if signal == "INT" && $stdin.tty?

        Thread.new do
          sleep(1) if signal == "INT"
          Process.kill(signal, @pid) if @pid
        rescue Errno::ESRCH
          nil
        end
      end
    end
  end
end
