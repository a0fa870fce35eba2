# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Empty modules that the classes of Rails are given as they load. Binding these, and not the
    # classes, loads nothing early, and works in an application that leaves a framework out.
    module Roles
      module Database; end
      module Job; end
      module Jobs; end
      module Mail; end

      class << self
        def bindings
          @bindings ||= begin
            require "active_support/lazy_load_hooks"
            require "net/http"
            assign
            { db: Database, http: original_http, job: Job, jobs: Jobs, mail: Mail }
              .transform_values { |mod| ObjectProtocol.any_instance_of(mod) }
          end
        end

        private

        def assign
          ::ActiveSupport.on_load(:active_record) do
            ::ActiveRecord::ConnectionAdapters::AbstractAdapter.include(Database)
          end
          ::ActiveSupport.on_load(:action_mailer) { ::Mail::Message.include(Mail) }
          ::Mail::Message.include(Mail) if defined?(::Mail::Message)
          ::ActiveSupport.on_load(:active_job) do
            include Job
            ::ActiveJob.extend(Jobs) if ::ActiveJob.respond_to?(:perform_all_later)
          end
        end

        # WebMock puts a subclass in its place.
        def original_http = ::Net::HTTP.ancestors.grep(Class).find { |klass| klass.superclass == ::Net::Protocol }
      end
    end
  end
end
