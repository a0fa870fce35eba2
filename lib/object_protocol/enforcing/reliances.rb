# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Says when a loaded library lacks a class or a method that a rule relies on. A rule's
    # participants are optional, so the rule would otherwise pass without having seen anything.
    #
    # A `relies_on:` has names such as `"Class"`, `"Class#method"` and `"Class.method"`, each
    # with the first version of the library that has it. What a rule only calls need not be there,
    # since a call raises.
    module Reliances
      # For each library, the constant that has its version. If the library can be partly loaded,
      # there is also a class that shows it to be in use, and so to have all that it will ever have.
      LIBRARIES = {
        "ActionCable" => %w[ActionCable::VERSION::STRING ActionCable::Server::Base],
        "ActionController" => %w[ActionPack::VERSION::STRING ActionController::Metal],
        "ActionMailer" => %w[ActionMailer::VERSION::STRING ActionMailer::Base],
        "ActiveJob" => %w[ActiveJob::VERSION::STRING ActiveJob::Base],
        "ActiveRecord" => %w[ActiveRecord::VERSION::STRING ActiveRecord::Base],
        "ActiveSupport" => %w[ActiveSupport::VERSION::STRING ActiveSupport::Notifications],
        "HTTPClient" => %w[HTTPClient::VERSION HTTPClient::Session],
        "Mail" => %w[Mail::VERSION::STRING],
        "Resque" => %w[Resque::VERSION Resque::Worker]
      }.freeze

      @reported = []

      class << self
        # A test may be the first to load a class, so this is for the end of a run.
        def verify(rule_name, reliances)
          reliances.each do |name, first_version|
            library = name[/\A\w+/]
            is_lacking = at_least?(library, first_version) && lacks?(library, name)
            report(rule_name, library, name) if is_lacking
          end
        end

        # It is a problem and no doubt, so that the command does not take the run for a clean one.
        def report(rule_name, library, what)
          return if @reported.include?([rule_name, what])

          @reported << [rule_name, what]
          CurrentRun.get.note_problem(
            "#{rule_name} may be wrong on #{library} #{version_of(library)}, where it " \
            "cannot find #{what}. Update object_protocol, or leave that rule out."
          )
        end

        private

        # A test's own fake of a library has no version.
        def at_least?(library, first_version)
          version = version_of(library)
          return false unless String === version

          (version.scan(/\d+/).map(&:to_i) <=> first_version.split(".").map(&:to_i)) >= 0
        end

        def version_of(library) = look_up(LIBRARIES.dig(library, 0) || "#{library}::VERSION")

        def lacks?(library, name)
          sign_of_use = LIBRARIES.dig(library, 1)
          return false if sign_of_use && look_up(sign_of_use).nil?

          owner_name, separator, method = name.partition(/[#.]/)
          owner = look_up(owner_name)
          return !sign_of_use.nil? && !awaits_loading?(owner_name) unless Module === owner
          return false if method.empty?

          owner = owner.singleton_class if separator == "."
          !owner.method_defined?(method) && !owner.private_method_defined?(method)
        end

        def awaits_loading?(name) = Selectors.constant(name).awaits_loading?

        def look_up(name) = Selectors.constant(name).object
      end
    end
  end
end
